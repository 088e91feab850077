# The TCP bridge against pyzmq, and a user's own native stage.
.ci/python
node --test test/peers/pyzmq.check.mjs test/peers/native-stage.check.mjs
