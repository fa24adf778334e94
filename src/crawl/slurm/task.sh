#!/bin/sh
# One task of a crawl's job array: tries the commit on its line of the list.
set -eu
netrep=$1 out=$2 list=$3
commit=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" "$list")
folder=$out/jobs/$commit
# Slurm starts a task again after a node failure, perhaps one that had finished.
[ ! -e "$folder/result.json" ] || exit 0
mkdir -p "$folder"
exec "$netrep" crawl-job "$out" "$commit" 2>"$folder/log.txt"
