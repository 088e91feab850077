# The viewer's page, in headless Chromium.
if [ -z "${CHROMIUM:-}" ] && ! command -v chromium >/dev/null; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo apt-get install -y -qq --no-install-recommends chromium fonts-liberation >/dev/null
fi
node --test --test-reporter=spec test/peers/view.check.mjs
