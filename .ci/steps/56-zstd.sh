# The zstd command and pyzstd read our .zst files, and we read theirs.
.ci/apt zstd
.ci/python-production
node --test test/peers/zstd.check.mjs
