import { native } from '../../native';

/** A value in an ORCA header. An integer that a double cannot hold is a `bigint`, and `<data>` is a `Buffer`. */
export type OrcaValue = string | number | bigint | boolean | Date | Buffer | OrcaValue[] | OrcaHeader;

/** The property list that starts an ORCA file. */
export interface OrcaHeader {
  [key: string]: OrcaValue;
}

function scalarOf(type: string, text: string): OrcaValue {
  const trimmed = text.trim();
  switch (type) {
    case 'true':
    case 'false':
      return type === 'true';
    case 'integer':
      return /^[-+]?\d{1,40}$/.test(trimmed) && !Number.isSafeInteger(Number(trimmed))
        ? BigInt(trimmed)
        : Number(trimmed);
    case 'real':
      return Number(trimmed.replace(/inf(inity)?$/i, 'Infinity'));
    case 'date':
      return new Date(trimmed);
    case 'data':
      return Buffer.from(text, 'base64');
    default:
      return text;
  }
}

export function parseOrcaHeader(packet: Uint8Array): OrcaHeader {
  const top: OrcaValue[] = [];
  const open: (OrcaValue[] | OrcaHeader)[] = [top];
  native.visitOrcaHeader(packet, (key, type, text) => {
    if (type === '/') return void open.pop();
    const parent = open[open.length - 1];
    const container = type === 'dict' ? {} : type === 'array' ? [] : undefined;
    const value = container ?? scalarOf(type, text);
    if (Array.isArray(parent)) parent.push(value);
    // Defined and not assigned, so that a key such as __proto__ is only data.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
    if (container) open.push(container);
  });
  return top[0] as OrcaHeader;
}
