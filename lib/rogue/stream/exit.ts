import { stopThreads } from './hub';

const duties = new Set<() => void>();
let isListening = false;

function onExit(): void {
  stopThreads();
  for (const duty of duties) duty();
}

/** Has the graph's threads stopped when the process exits, and then `duty` run. */
export function tidyAtExit(duty?: () => void): void {
  if (duty) duties.add(duty);
  if (!isListening) process.on('exit', onExit);
  isListening = true;
}
