# All tests again on the newest Node. The addon uses only Node-API, so the same build serves it.
node=$(node -e "import('./test/install/support.mjs').then(async (m) => console.log(await m.fetchNode(m.NODES.at(-1))))")
PATH="$(dirname "$node"):$PATH"
node --version | grep '^v24\.'
npm test
