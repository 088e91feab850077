// Edits a 64-bit little-endian ELF object. binutils' objcopy could, but only for the processor that it runs on.
const SECTION_BYTES = 64;
const SYMBOL_BYTES = 24;
const RELOCATION_BYTES = 24;
const [SHT_SYMTAB, SHT_RELA, SHT_GROUP, SHT_LLVM_ADDRSIG] = [2, 4, 17, 0x6fff4c03];
const SHF_GROUP = 0x200n;

/** Views of the `size`-byte entries of a table. */
const entries = (table, size) =>
  Array.from({ length: table.length / size }, (_, i) => table.subarray(i * size, (i + 1) * size));

function sectionsOf(object) {
  const [start, count] = [Number(object.readBigUInt64LE(40)), object.readUInt16LE(60)];
  if (object.toString('latin1', 0, 6) !== '\x7fELF\x02\x01' || count === 0) throw new Error('unsupported kind of ELF');
  return entries(object.subarray(start, start + count * SECTION_BYTES), SECTION_BYTES).map((header) => {
    const [offset, size] = [24, 32].map((at) => Number(header.readBigUInt64LE(at)));
    return { header, type: header.readUInt32LE(4), data: object.subarray(offset, offset + size) };
  });
}

/** Makes each symbol that `object` defines local, in place, unless its name matches `kept`. */
export function localiseSymbols(object, kept) {
  const sections = sectionsOf(object);
  const table = sections.find(({ type }) => type === SHT_SYMTAB);
  const names = sections[table.header.readUInt32LE(40)].data;
  const symbols = entries(Buffer.from(table.data), SYMBOL_BYTES);
  for (const symbol of symbols) {
    const nameAt = symbol.readUInt32LE(0);
    const isDefined = symbol.readUInt16LE(6) !== 0;
    if (isDefined && !kept.test(names.toString('latin1', nameAt, names.indexOf(0, nameAt)))) symbol[4] &= 0xf;
  }

  // ELF wants the local symbols first, and relocations name a symbol by its place.
  const isLocal = (symbol) => symbol[4] >> 4 === 0;
  const sorted = symbols.toSorted((a, b) => isLocal(b) - isLocal(a));
  const places = new Map(sorted.map((symbol, place) => [symbol, place]));
  Buffer.concat(sorted).copy(table.data);
  table.header.writeUInt32LE(symbols.filter(isLocal).length, 44);

  for (const { header, type, data } of sections) {
    for (const relocation of type === SHT_RELA ? entries(data, RELOCATION_BYTES) : []) {
      relocation.writeUInt32LE(places.get(symbols[relocation.readUInt32LE(12)]), 12);
    }
    // The linker would swap a group for the program's own of the same name. The other table holds the old places.
    if (type === SHT_GROUP || type === SHT_LLVM_ADDRSIG) header.fill(0);
    header.writeBigUInt64LE(header.readBigUInt64LE(8) & ~SHF_GROUP, 8);
  }
}
