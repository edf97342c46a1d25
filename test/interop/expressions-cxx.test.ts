import { expect, test } from 'vitest';
import { evaluate } from '../../src/device/debug/expression/expression.js';
import { childrenOf, summarize } from '../../src/device/debug/variables/inspection.js';
import { Scope } from '../../src/device/debug/variables/scope.js';
import { printed, stoppedAt } from '../support/expressions.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';

const folder = scratchFolder();
const BUILD = { tool: 'g++', sources: ['objects.cpp'], flags: ['-g2'] };

async function inMain(loc = 'objects.cpp:85') {
  return stoppedAt(folder, loc, BUILD);
}

describeWith(['arm-none-eabi-gcc'], 'C++', () => {
  test('has static members, hidden members of bases, and template names as people write them', async () => {
    const { print, run } = await inMain();
    const expected = {
      'ring.count + square.sides': '44',
      'Ring<short, 4>::count': '40',
      'app::Ring<short int,4>::count': '40',
      'Ring<int16_t, 0x4u>::count': '40',
      'Ring<uint8_t>::count': '20',
      'sizeof(Ring<short, 4>)': '8',
      '((app::Ring<unsigned char> *)&ring)->count': '20',
      'ring.count < bytes.count > 0': '0',
      both: 'Left::v 10 Right::v 20 v 30',
      'both.Right::v + both.app::Left::v + both.v': '60',
      '((Right *)&both)->v + ((Right)both).v + static_cast<Right &>(both).v': '60',
      'reinterpret_cast<Right *>(&both)->v': '10',
      'static_cast<Square *>(named) == &square': '1',
      'square.ROUND + Square::made + int(2.5)': '9',
      diamond: 'shared 77 up 1 down 2 own 3',
    };
    expect(await printed(print, expected)).toEqual(expected);
    await run('pmem 0 assign both [dict replace [pmem 0 print both] Left::v 11]; pmem 0 cmd until Square::area');
    expect(await print('both.Left::v + side + made + Shape::id + ROUND')).toBe('25');
  });

  test('shows an object as the class that it really has', async () => {
    const { print } = await inMain();
    const whole = 'id 1 label box side 6';
    const expected = {
      '*shape': whole,
      '*named': whole,
      reference: whole,
      'named->side': '6',
      '*star': 'id 1 points 5',
      'sizeof *shape': '8',
    };
    expect(await printed(print, expected)).toEqual(expected);
  });

  test('shows the standard containers as their contents', async () => {
    const { print, run, failure } = await inMain();
    const expected = {
      fixed: '4 5 6',
      points: '{x 1 y 2} {x 3 y 4}',
      none: '',
      bits: '1 0 1',
      words: 'one {two words}',
      brief: 'short',
      lengthy: 'longer than what fits within the object',
      view: 'than',
      some: '9',
      nothing: '<no value>',
      'fixed[2] + points[1].y + *some + place->y + owned->x + bits[2]': '33',
      'words[1] == "two words" && brief[0] == \'s\' && some && !nothing': '1',
      'fixed._M_elems[0] + brief._M_string_length': '9',
      'sizeof points[0]': '4',
    };
    expect(await printed(print, expected)).toEqual(expected);
    expect((await failure('pmem 0 print {points[2]}')).message).toContain('has 2 elements');
    expect((await failure('pmem 0 print *nothing')).message).toContain('holds no value');
    await run('pmem 0 assign fixed {1 2 3}; pmem 0 assign words {two {one words}}; pmem 0 assign {bits[1]} 1');
    expect(await run('lmap name {fixed words bits} {pmem 0 print $name}')).toBe('{1 2 3} {two {one words}} {1 1 1}');
    expect(await run('pmem 0 assign fixed {_M_elems {7 8 9}}; pmem 0 print fixed')).toBe('7 8 9');
    expect(await run('dict get [pmem 0 ptype {std::vector<app::Point>}] size')).toBe('12');
  });

  test('shows the members of a container that is not yet constructed', async () => {
    const { run, print } = await inMain('main');
    await run('pmem 0 fill points 12 0x70; pmem 0 wr points+4 0x70707080; pmem 0 fill brief 24 0x70');
    expect(await print('points')).toContain('_M_start 0x70707070');
    expect(await print('brief')).toContain('_M_string_length 1886417008');
  });

  test('gives a tree of values, a page at a time', async () => {
    const { core, print } = await inMain();
    const scope = await Scope.of(core, undefined);
    const value = (source) => evaluate(scope, source);
    expect(await summarize(await value('points'))).toMatchObject({
      text: '{{x = 1, y = 2}, {x = 3, y = 4}}',
      elements: 2,
    });
    expect(await summarize(await value('named'))).toMatchObject({ type: 'app::Named *', members: 3 });
    expect(await summarize(await value('*(Point *)0x70000000'))).toMatchObject({ text: '<unreadable>' });
    const huge = await value('*(int *)0x20000000@100000000');
    expect(await summarize(huge)).toMatchObject({
      text: expect.stringMatching(/^{(-?\d+, ){31}\.\.\.}$/),
      elements: 1e8,
    });
    expect((await childrenOf(huge, 500, 2)).map(({ name }) => name)).toEqual(['[500]', '[501]']);
    // Each child's own name is an expression for it.
    const leaves = async (variable) => {
      const children = await childrenOf(variable);
      const found = children.length > 0 ? [] : [await print(variable.name)];
      for (const child of children) found.push(...(await leaves(child.variable)));
      return found;
    };
    const trees = {
      points: '1 2 3 4',
      named: '1 box 6',
      place: '7 8',
      owned: '5 6',
      both: '10 20 30',
      '&fixed': '4 5 6',
    };
    expect(await printed(async (source) => (await leaves(await value(source))).join(' '), trees)).toEqual(trees);
  });
});
