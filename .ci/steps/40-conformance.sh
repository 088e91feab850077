for group in fcio rogue stream; do
  node ../shared/checks/conformance.mjs "$group"
done
