package net.filter;

/** What a filter does with a packet. */
public enum Action {
    ALLOW, DENY, REJECT
}
