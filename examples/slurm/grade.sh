#!/bin/sh
# Grades a class as a Slurm job array, then merges the shards.
#
#   examples/slurm/grade.sh LAB SUBMISSIONS OUT [SHARDS]
#
# parsegrade must be on the PATH, and all three paths on a file system that the nodes share. Set
# SBATCH_PARTITION, SBATCH_ACCOUNT and the like as your cluster needs. If a task is cut off, run
# this again: each shard goes on where it stopped.
#
#SBATCH --job-name=parsegrade
#SBATCH --time=00:30:00
set -eu

case "${1:-}" in
--shard) # One task of the array.
    exec parsegrade grade --lab "$2" "$3" --out "$4/shards/$SLURM_ARRAY_TASK_ID" \
        --shard "$SLURM_ARRAY_TASK_ID/$5" --jobs "$SLURM_CPUS_PER_TASK"
    ;;
--merge) # It runs even if a task failed, so that its log names the missing shard.
    exec parsegrade report "$2"/shards/*/ --out "$2"
    ;;
esac

if [ $# -lt 3 ]; then
    echo "usage: $0 LAB SUBMISSIONS OUT [SHARDS]" >&2
    exit 2
fi
shards=${4:-8}
mkdir -p "$3/logs"
array=$(sbatch --parsable --array="1-$shards" --cpus-per-task="${CPUS_PER_SHARD:-4}" \
    --output="$3/logs/shard-%a.log" "$0" --shard "$1" "$2" "$3" "$shards")
sbatch --dependency="afterany:${array%%;*}" --output="$3/logs/merge.log" "$0" --merge "$3"
