.ci/python
node --test test/peers/pyyaml.check.mjs
