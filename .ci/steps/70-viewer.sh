# The viewer's page, in headless Chromium.
[ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null || .ci/apt chromium fonts-liberation
node --test --test-reporter=spec test/peers/view.check.mjs
