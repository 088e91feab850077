for group in answers outputs lasting writers payloads; do
  node ../shared/checks/everyday.mjs "$group"
done
node ../shared/checks/pulse.mjs
