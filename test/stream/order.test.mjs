import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Fifo, Filter, Master, RateDrop, Slave, Stage, StreamReader, StreamWriter } from 'daqio/rogue';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { record } from '../support/rogue.mjs';
import { Collector, numbered, numberedFile, numberOf, range, replay, slaveOf, sleep } from './support.mjs';

class Relay extends Stage {
  acceptFrame(frame) {
    this.sendFrame(frame);
  }
}

class LateRelay extends Stage {
  async acceptFrame(frame) {
    await null;
    this.sendFrame(frame);
  }
}

test('pipe and from return their argument, and connect joins both ways', () => {
  const [master, filter, slave] = [new Master(), new Filter(false, 0), new Collector()];
  assert.equal(slave.from(filter).from(master), master);
  master.sendFrame(numbered(7));
  assert.deepEqual(slave.numbers, [7]);
  assert.ok(filter instanceof Master && filter instanceof Slave && !(slave instanceof Master));
  assert.ok(!(filter instanceof StreamReader));

  const [a, b] = [new Stage(), new Stage()];
  assert.equal(a.connect(b), b);
  a.sendFrame(numbered(1));
  b.sendFrame(numbered(2, 8));
  assert.deepEqual([a.getByteCount(), b.getByteCount()], [8, 4]);
});

const STAGES = {
  filter: () => new Filter(false, 0),
  rate: () => new RateDrop(false, 0),
  relay: () => new Relay(),
  late: () => new LateRelay(),
};
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('sync', 'async'),
    fc.record({ kind: fc.constantFrom(...Object.keys(STAGES)), slaves: fc.array(tie('tree'), { maxLength: 3 }) }),
  ),
}));

/** Builds the trees below `master`, and gives their leaves in the order in which a frame must reach them. */
function grow(master, trees, makeLeaf, path = '') {
  const leaves = trees.map((node, i) => {
    if (node.kind) return grow(master.pipe(STAGES[node.kind]()), node.slaves, makeLeaf, `${path}${i}`);
    master.pipe(makeLeaf(node, `${path}${i}`));
    return [`${path}${i}`];
  });
  return leaves.reverse().flat();
}

const five = numberedFile(5);
const sources = {
  'a reader': (wire) => replay(five, wire),
  'a master that does not await': async (wire) => {
    const master = new Master();
    const result = wire(master);
    for (const i of range(5)) master.sendFrame(numbered(i));
    await master.flush();
    return result;
  },
};

for (const [name, run] of Object.entries(sources)) {
  test(`any mix of stages delivers depth first, in reverse order of connection, from ${name}`, () =>
    fc.assert(
      fc.asyncProperty(fc.array(tree, { maxLength: 4 }), async (trees) => {
        const seen = [];
        const leaf = (kind, label) => {
          const note = (frame) => void seen.push(`${numberOf(frame)}:${label}`);
          return slaveOf(kind === 'sync' ? note : (frame) => Promise.resolve(frame).then(note));
        };
        const order = await run((master) => grow(master, trees, leaf));
        assert.deepEqual(
          seen,
          range(5).flatMap((i) => order.map((label) => `${i}:${label}`)),
        );
      }),
      { seed: 3, numRuns: 150 },
    ));
}

test('a scripted slave sees each frame between its native siblings', async () => {
  const seen = [];
  await replay(five, (reader) => {
    const primary = reader.pipe(new Slave());
    reader.pipe(slaveOf(() => seen.push([last.getFrameCount(), primary.getFrameCount()])));
    const last = reader.pipe(new Slave());
  });
  assert.deepEqual(
    seen,
    range(5).map((i) => [i + 1, i]),
  );
});

test('a branch through TypeScript and a native one meet in order', async () => {
  const [writer, path] = [new StreamWriter(), scratch()];
  writer.open(path);
  await replay(five, (reader) => {
    reader.pipe(writer.getChannel(1));
    reader.pipe(new Filter(false, 0)).pipe(new Relay()).pipe(writer.getChannel(2));
  });
  await writer.close();
  const expected = range(5).flatMap((i) => [2, 1].map((channel) => record(numbered(i).bytes, { channel })));
  assert.deepEqual(readFileSync(path), Buffer.concat(expected));
});

test('a change that one slave makes is seen by those after it', async () => {
  const sink = await replay(five, (reader) => {
    const collector = reader.pipe(new Filter(false, 9)).pipe(new Collector());
    reader.pipe(slaveOf((frame) => numberOf(frame) % 2 && frame.setChannel(9)));
    return collector;
  });
  assert.deepEqual(sink.numbers, [1, 3]);
});

test('a subclass of a native stage passes frames to it with super', async () => {
  class OddFilter extends Filter {
    acceptFrame(frame) {
      if (numberOf(frame) % 2) super.acceptFrame(frame);
    }
  }
  const filter = new OddFilter(false, 0);
  const sink = await replay(five, (reader) => reader.pipe(filter).pipe(new Collector()));
  assert.deepEqual([sink.numbers, filter.getFrameCount(), sink.getByteCount()], [[1, 3], 5, 8]);
});

test('a slave of two readers has one frame at a time', async () => {
  let [inside, most] = [0, 0];
  const slave = slaveOf(async () => {
    most = Math.max(most, ++inside);
    await sleep(1);
    inside--;
  });
  await Promise.all(range(2).map(() => replay(five, (reader) => reader.pipe(slave))));
  assert.deepEqual([most, slave.getFrameCount()], [1, 10]);
});

for (const [name, between] of Object.entries({
  directly: () => new Filter(false, 0),
  'through a Fifo': () => new Fifo(1),
})) {
  test(`stages that await their replies ${name} do not block each other`, async () => {
    const seen = [];
    class Player extends Stage {
      async acceptFrame(frame) {
        seen.push(numberOf(frame));
        await null;
        if (numberOf(frame) < 20) await this.sendFrame(numbered(numberOf(frame) + 1));
      }
    }
    const a = new Player();
    a.pipe(between()).pipe(new Player()).pipe(a);
    await a.sendFrame(numbered(0));
    await a.flush();
    assert.deepEqual(seen, range(21));
  });
}

test('an endless loop of native stages is an error', () => {
  const filter = new Filter(false, 0);
  filter.connect(new Filter(false, 0));
  assert.throws(() => filter.sendFrame(numbered(0)), { name: 'RangeError', message: /has a loop/ });
});

test('slaves that come and go in mid-replay disturb no other', async () => {
  const count = 60_000;
  const [writer, path, input] = [new StreamWriter(), scratch(), numberedFile(count, 64)];
  writer.open(path);
  const reader = new StreamReader();
  reader.pipe(writer.getChannel(0));
  const visits = [];
  const visit = () => {
    const seen = [];
    visits.push(seen);
    const visitor = slaveOf((frame) => {
      if (seen.push(numberOf(frame)) < 5000) return;
      reader.unpipe(visitor);
      if (visits.length < 3) visit();
    });
    reader.pipe(visitor);
  };
  visit();
  reader.open(input);
  await reader.closeWait();
  await writer.close();
  assert.deepEqual(visits.flat(), range(15_000));
  assert.ok(readFileSync(path).equals(readFileSync(input)));
});
