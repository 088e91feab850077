for group in fcio rogue; do
  node ../shared/checks/conformance.mjs "$group"
done
