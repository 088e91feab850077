import type { PayloadLayout } from '../../rogue/frames/layout';
import { PAYLOAD_WINDOW_BYTES, type RecordReply } from '../protocol';

/** What a request wants to see of a payload. */
export interface PayloadRequest {
  fromByte: number;
  layout: PayloadLayout | undefined;
}

const MOST_VALUES = PAYLOAD_WINDOW_BYTES / 2;

export function describePayload(
  payload: Buffer,
  { fromByte, layout }: PayloadRequest,
): Pick<RecordReply, 'payload' | 'fields' | 'misfit'> {
  const window = payload.subarray(fromByte, fromByte + PAYLOAD_WINDOW_BYTES).toString('base64');
  const misfit = layout?.misfit(payload.length);
  if (!layout || misfit) return { payload: window, misfit };
  const fields = layout.columns.map((field) => {
    const { name, isArray } = field;
    const values = layout.read(field, payload);
    // A single number is sent as text, so that a 64-bit integer keeps all its digits.
    if (!isArray) return { name, text: String(values[0]) };
    return {
      name,
      length: values.length,
      values: Array.from<number | bigint, number>(values.subarray(0, MOST_VALUES), Number),
    };
  });
  return { payload: window, fields };
}
