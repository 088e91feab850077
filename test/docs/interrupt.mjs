// Presses Ctrl-C for `daqio view`, once it has printed its address.
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (text, ...rest) => {
  if (String(text).startsWith('http://')) setImmediate(() => process.kill(process.pid, 'SIGINT'));
  return write(text, ...rest);
};
