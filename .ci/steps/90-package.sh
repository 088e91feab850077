# Packs the package, installs it as users do, and runs its arm64 binaries.
.ci/apt qemu-user libc6-arm64-cross libstdc++6-arm64-cross
node test/install/run.mjs
