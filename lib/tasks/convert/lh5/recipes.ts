// Turns a layout into the addon's recipes, and chooses the sizes of the chunks.
import type { Filters, Recipe, RecipeColumn, RecipeGroup } from '../../../native/chunks';
import { type ArrayNode, bytesOfItem, type GroupNode, type Layout, nodesOf, numberTypeOf, type Part } from './layout';

/** A reader must unpack a whole chunk to get one row, so chunks stay small even where memory would allow more. */
const MOST_CHUNK_ROWS = 16384;
const MOST_CHUNK_BYTES = 256 << 10;

/** A short table that a later program extends would be slow to read with chunks of a few rows. */
const LEAST_CHUNK_ROWS = 256;
const LEAST_CHUNK_BYTES = 16 << 10;

/** What the unfinished chunks of all tables may take together: once for the waveforms, and once for the numbers. */
const MEMORY_BYTES = 64 << 20;

/** Where an array's rows are: its part of the table, and its column's position in that part's recipe. */
export interface StoredArray {
  part: number;
  position: number;
  column: RecipeColumn;
}

const powerOfTwoWithin = (limit: number): number => 2 ** Math.max(Math.floor(Math.log2(limit)), 0);
const rowBytesOf = ({ type, width = 1 }: ArrayNode): number => bytesOfItem(type) * width;

function columnOf(path: string, array: ArrayNode, filters: Filters): RecipeColumn {
  const { chunks, ...ownFilters } = array.storage ?? {};
  const type = numberTypeOf(array.type);
  const fitting = Math.max(Math.floor(LEAST_CHUNK_BYTES / (rowBytesOf(array) || 1)), 1);
  return {
    ...filters,
    ...ownFilters,
    source: array.source,
    type,
    counter: array.part.counter(path, type),
    itemBytes: bytesOfItem(array.type),
    width: array.width,
    chunkWidth: chunks?.[1] ?? (array.width || 1),
    leastChunkRows: chunks?.[0] ?? Math.min(fitting, LEAST_CHUNK_ROWS),
  };
}

/** The arrays of one part in groups: its plain numbers together, and each other array alone. */
function groupsOf(layout: Layout, part: Part, siblings: number, filters: Filters): [RecipeGroup[], ArrayNode[]] {
  const nodes = [...nodesOf(layout.root)];
  const encodings = nodes.flatMap(([, node]) => ('members' in node && node.encoding ? [node] : []));
  const encodingOf = (array: ArrayNode): GroupNode | undefined =>
    encodings.find(({ members }) => [...members.values()].includes(array));
  const arrays = nodes.filter(
    (entry): entry is [string, ArrayNode] => entry[1].kind === 'array' && entry[1].part === part,
  );
  const columns = new Map(arrays.map(([path, array]) => [array, columnOf(path, array, filters)]));

  const all = [...columns.keys()];
  const numbers = all.filter((array) => array.width === undefined && !array.storage?.chunks && !encodingOf(array));
  const matrices = all.filter((array) => !numbers.includes(array) && !encodingOf(array));
  const encoded = encodings.filter(({ members }) => columns.has(members.get('flattened_data') as ArrayNode));
  const numberBytes = numbers.reduce((bytes, array) => bytes + rowBytesOf(array), 1);
  const rows = powerOfTwoWithin(Math.min(MEMORY_BYTES / siblings / numberBytes, MOST_CHUNK_ROWS));
  const bytes = Math.ceil(Math.min(MEMORY_BYTES / siblings / (matrices.length + encoded.length), MOST_CHUNK_BYTES));

  const groups: RecipeGroup[] = [];
  const order: ArrayNode[] = [];
  const add = (members: ArrayNode[], chunkRows: number, encoding?: RecipeGroup['encoding']): void => {
    order.push(...members);
    const own = members.map((array) => columns.get(array) as RecipeColumn);
    groups.push({ columns: own, chunkRows: members[0].storage?.chunks?.[0] ?? chunkRows, encoding });
  };
  if (numbers.length > 0) add(numbers, rows);
  for (const array of matrices) add([array], Math.min(Math.max(Math.floor(bytes / rowBytesOf(array)), 1), rows));
  for (const { members, encoding } of encoded) {
    const data = members.get('flattened_data') as ArrayNode;
    Object.assign(columns.get(data) as RecipeColumn, { compression: 'none', leastChunkRows: LEAST_CHUNK_BYTES / 4 });
    // These chunks are not compressed, so the unused end of the last one takes up room in the file.
    add([data], powerOfTwoWithin(Math.min(bytes, MOST_CHUNK_BYTES / 4)), encoding);
    add([members.get('cumulative_length') as ArrayNode], rows);
  }
  return [groups, order];
}

/** A recipe for each part. `siblings` is the number of tables that fill at the same time and share the memory. */
export function recipesOf(layout: Layout, siblings: number, filters: Filters): [Recipe[], Map<ArrayNode, StoredArray>] {
  const stored = new Map<ArrayNode, StoredArray>();
  const recipes = layout.parts.map((part, index): Recipe => {
    const [groups, order] = groupsOf(layout, part, siblings, filters);
    groups
      .flatMap(({ columns }) => columns)
      .forEach((column, position) => stored.set(order[position], { part: index, position, column }));
    const { recordBytes, resultBytes, steps } = part;
    return { recordBytes, resultBytes, counters: part.counters.length, steps, groups };
  });
  return [recipes, stored];
}
