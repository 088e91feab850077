#!/bin/sh
# Links objects and archives into one object in which only the C interface is global. A program can then link
# libfcio.a with plain cc, beside its own zlib, zstd or C++ runtime.
# Usage: seal.sh SYSTEM OUTPUT COMPILER ARGUMENT...
set -eu
system=$1 output=$2
shift 2
if [ "$system" = Darwin ]; then
  exec "$@" -r -nostdlib -Wl,-exported_symbol,'_FCIO*',-exported_symbol,'_tmio_*',-exported_symbol,'_bufio_*' \
    -o "$output"
fi
"$@" -r -nostdlib -o "$output.open"
# Making a symbol local is not enough: the linker merges sections by their group's name, which must be ours alone.
"$NM" --defined-only "$output.open" |
  awk '$3 ~ /^(FCIO|tmio_|bufio_)/ { next } $2 ~ /^[A-Zun]$/ && $3 !~ /^\./ && !seen[$3]++ { print $3, "daqio." $3 }' >"$output.names"
"$OBJCOPY" --redefine-syms="$output.names" --strip-debug "$output.open" "$output.renamed"
# GNU's unique symbols can only be made local by way of weak ones.
"$OBJCOPY" --wildcard --weaken-symbol='daqio.*' "$output.renamed"
"$OBJCOPY" --wildcard -G 'FCIO*' -G 'tmio_*' -G 'bufio_*' "$output.renamed" "$output"
