import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Device, LocalCommand, LocalVariable, Root } from 'daqio/rogue';

function tree() {
  const root = new Root();
  const adc = root.add(new Device({ name: 'Adc' }));
  adc.add(new Device({ name: 'Ch[1]' })).add(new LocalVariable({ name: 'Threshold', value: 100 }));
  adc.add(new LocalVariable({ name: 'Mode', value: 'On' }));
  adc.add(new LocalCommand({ name: 'Add', function: (a, b) => a + b }));
  return root;
}

test('nodes are found by path and as properties, and commands are functions', () => {
  const root = tree();
  const threshold = root.getNode('root.Adc.Ch[1].Threshold');
  assert.equal(threshold, root.Adc['Ch[1]'].Threshold);
  assert.deepEqual(
    [threshold.path, threshold.root, threshold.parent.parent],
    ['root.Adc.Ch[1].Threshold', root, root.Adc],
  );
  assert.deepEqual([root.Adc.Add(1, 2), root.Adc.Add.call(3, 4), root.Adc.Add.path], [3, 7, 'root.Adc.Add']);
  assert.ok(root.Adc.Add instanceof LocalCommand);
  assert.deepEqual(
    root.variableList.map(({ name }) => name),
    ['Time', 'Threshold', 'Mode'],
  );
  for (const path of ['Adc', 'root.Adc.Mode.x', 'root.constructor'])
    assert.throws(() => root.getNode(path), RangeError);
  assert.equal(root.Adc.getYaml(), 'Adc:\n  Ch[1]:\n    Threshold: 100\n  Mode: "On"\n');
});

test('listeners hear each change once, in order, even if one throws or sets the variable again', () => {
  const root = tree();
  const { Threshold } = root.Adc['Ch[1]'];
  const heard = [];
  const hear = (path, value) => heard.push(`${path}=${value}`);
  Threshold.addListener((_, value) => value > 10 && Threshold.set(10));
  Threshold.addListener(() => assert.fail('first'));
  Threshold.addListener(hear);
  assert.throws(() => Threshold.set(50), /first/);
  Threshold.set(10);
  root.addVarListener(hear);
  root.Adc.Mode.set('Off');
  root.delVarListener(hear);
  root.Adc.Mode.set('On');
  assert.deepEqual(heard, ['root.Adc.Ch[1].Threshold=50', 'root.Adc.Ch[1].Threshold=10', 'root.Adc.Mode=Off']);
});

test('localSet may refuse, and a started root polls localGet until it stops', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] });
  const root = new Root();
  const even = new LocalVariable({ name: 'Even', value: 0, localSet: (n) => assert.equal(n % 2, 0) });
  assert.throws(() => even.set(1));
  assert.equal(even.get(), 0);
  root.start();
  let reads = 0;
  const polled = root.add(new LocalVariable({ name: 'Reads', mode: 'RO', localGet: () => reads++, pollInterval: 2 }));
  t.mock.timers.tick(2000);
  assert.deepEqual([polled.value(), root.running], [1, true]);
  await root.stop();
  t.mock.timers.tick(2000);
  assert.deepEqual([polled.value(), polled.get(), root.running], [1, 2, false]);
  assert.throws(() => polled.set(5), /root\.Reads is read-only/);
});

test('a tree refuses what it could not record or find again', () => {
  const root = tree();
  for (const name of ['Adc', 'add', 'path', 'parent', 'Time', '__proto__']) {
    assert.throws(() => root.add(new Device({ name })), /has a member/);
  }
  for (const name of ['', 'a.b', 5]) assert.throws(() => new Device({ name }), /name must be/);
  assert.throws(() => root.add(root.Adc.Mode), /in a tree already/);
  assert.throws(() => root.add(new Root({ name: 'Other' })), /in a tree already/);
  const outer = new Device();
  assert.throws(() => outer.add(new Device({ name: 'Inner' })).add(outer), /added to itself/);
  assert.throws(() => root.add({}), TypeError);
  for (const value of [undefined, new Map(), [() => {}]]) assert.throws(() => root.Adc.Mode.set(value), TypeError);
  assert.equal(root.Adc.Mode.get(), 'On');
});
