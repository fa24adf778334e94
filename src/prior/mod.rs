//! Fits the cost table to the fixes in git histories.
