#!/usr/bin/env bash
# Submits an experiment as a job array, and a merge that waits for it. Submitted again, it redoes only what is missing.
#
#   slurm/submit.sh ECOPACE EXPERIMENT.yaml SHARDS OUT [options of `ecopace run`]
#
# Each shard gets CPUS processors: by default 4, or all that the smallest node has.
# sbatch takes its other settings from the environment, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
ecopace=$(realpath "$1") experiment=$2 shards=$3 out=$4
shift 4
cpus=${CPUS:-$( (echo 4; sinfo --noheader --Node --format=%c) | sort -n | sed -n 1p)}
parts=$out/shards/$(basename "$experiment" .yaml)-$shards
mkdir -p "$parts"
# A task that fails or never starts must not leave an earlier run's shard to be merged. The finished jobs stay.
rm -f "$parts"/*/shard-*-of-*.json

array=$(sbatch --parsable --job-name=ecopace --array="1-$shards" --cpus-per-task="$cpus" --output="$parts/%a.log" \
    /dev/stdin "$ecopace" "$experiment" "$shards" "$parts" "$@" <<'END'
#!/bin/sh
ecopace=$1 experiment=$2 shards=$3 parts=$4
shift 4
exec "$ecopace" run "$experiment" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$parts" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
END
)
# After any outcome: a task with a bad route exits 1, and the merge itself refuses a shard that is missing.
merge=$(sbatch --parsable --job-name=ecopace-merge --dependency="afterany:${array%%;*}" --output="$parts/merge.log" \
    /dev/stdin "$ecopace" "$parts" "$out" <<'END'
#!/bin/sh
exec "$1" merge "$2" --out "$3"
END
)
echo "array ${array%%;*}, merge ${merge%%;*}; the logs are in $parts"
