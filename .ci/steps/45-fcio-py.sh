node --test --test-reporter=spec test/peers/fcio-py.check.mjs
