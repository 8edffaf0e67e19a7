#!/bin/sh
# Builds one fuzz target and runs it, from the build folder: run.sh TARGET SECONDS SOURCE FLAGS...
# An input that fails is left in fuzzing/TARGET; `fuzzing/TARGET/fuzzer INPUT` repeats the failure.
set -eu
target=$1 seconds=$2 source=$3
shift 3
work=fuzzing/$target
seeds=$source/tests/fuzz/seeds
mkdir -p "$work/corpus"

case $target in
config)
    set -- "$@" "$source/tests/fuzz/config.c" "$source"/sdk/host/config/*.c \
        "$source"/kernel/loader/*.c "$source"/sdk/host/setup/*.c
    ln -sfn ../../builtin "$work/builtin"
    cp "$source"/tests/cases/*-sticky.yaml "$source"/configs/*.yaml \
        "$work/corpus"
    ;;
checkpoint)
    set -- "$@" "$source/tests/fuzz/checkpoint.c" "$source"/kernel/checkpoint/*.c \
        "$source/sdk/host/run/state.c"
    ./scree run "$source/tests/cases/plane-sticky.yaml" --out "$work/run" --force --quiet \
        --set 'outputs=[{type: log}, {type: forces}]' --set checkpoint.every=0.1
    cp "$work"/run/checkpoint* "$work/corpus"
    cp "$source/tests/data/checkpoints/1/checkpoint.scree" "$work/corpus/format-1"
    ;;
mesh)
    set -- "$@" "$source/tests/fuzz/mesh.c" "$source"/plugins/*/mesh/*.c
    ;;
*)
    set -- "$@" "$source/tests/fuzz/reader.c" "$source/plugins/sources/$target"/*.c \
        "$source"/plugins/common/*.c "$source"/plugins/common/mesh/*.c
    ./scree convert "$seeds/csv/plain.csv" "$work/corpus/written" --to "$target"
    ./scree convert "$seeds/csv/plain.csv" "$work/corpus/written.gz" --to "$target"
    ;;
esac
if [ -d "$seeds/$target" ]; then
    cp "$seeds/$target"/* "$work/corpus"
fi

# shellcheck disable=SC2086 # KERNEL is a list of libraries
$CC -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all "$@" $KERNEL \
    -lm -o "$work/fuzzer"
echo "Fuzzing $target for $seconds s"
cd "$work"
./fuzzer corpus -max_total_time="$seconds" -timeout=10 -malloc_limit_mb=256 \
    -verbosity=0 -print_funcs=0 -print_final_stats=1
