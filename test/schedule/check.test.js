import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { taskOf } from '../../src/schedule/choose/candidates.ts';
import { check } from '../../src/schedule/form/check.ts';
import { ScheduleFault } from '../../src/schedule/form/pairing.ts';
import { COPY, RECEIVE, SEND } from '../../src/schedule/form/schedule.ts';
import { Steps } from '../../src/schedule/form/steps.ts';
import { exchangeOf } from '../../src/schedule/neighbourhood/exchange.ts';
import { NEIGHBOURHOOD_METHODS } from '../../src/schedule/neighbourhood/methods.ts';
import { costContextOf, graphOf, inBlocks, stencilGraph } from '../helpers/schedules.js';

describe('the checker, on two ranks that swap a block', () => {
  const swap = exchangeOf(
    graphOf(2, [
      [0, 1],
      [1, 0],
    ]),
    false,
  );
  const [OWN, SLOT, SCRATCH] = [0, 1, 2];
  const USUAL = [
    [SEND, [OWN]],
    [RECEIVE, [SLOT]],
  ];

  /** A step is its kind, its places, the rank's steps that it waits for, and its tag. */
  function attempt(first, second = USUAL) {
    const steps = new Steps();
    for (const [rank, list] of [first, second].entries()) {
      for (const [kind, places, needs = [], tag = 0] of list) {
        steps.begin(kind, 1 - rank, tag);
        for (const place of places) steps.addSegment(...(Array.isArray(place) ? place : [place, 0, 2]));
        for (const need of needs) steps.addNeed(need + rank * first.length);
      }
      steps.endRank(1);
    }
    return () => check(steps.finish(1, 2), swap);
  }

  test('passes what is right', () => {
    expect(attempt(USUAL)).not.toThrow();
    expect(
      attempt([
        [SEND, [OWN]],
        [RECEIVE, [SCRATCH]],
        [COPY, [SCRATCH, SLOT], [1]],
      ]),
    ).not.toThrow();
  });

  const sendFirst = [
    [SEND, [OWN]],
    [RECEIVE, [SLOT], [0]],
  ];
  test.each([
    ['sends that both wait to be received', sendFirst, sendFirst, /deadlocked/],
    ['a missing receive', [[SEND, [OWN]]], USUAL, /a send that is not received/],
    ['a missing send', [[RECEIVE, [SLOT]]], USUAL, /a receive that is not sent/],
    ['two receives that one message fits', [...USUAL, [RECEIVE, [SCRATCH]]], USUAL, /two receives with one tag/],
    [
      'a message of another length',
      [
        [SEND, [OWN, OWN]],
        [RECEIVE, [SLOT]],
      ],
      USUAL,
      /another length/,
    ],
    [
      'a write to the send buffer',
      [
        [SEND, [OWN]],
        [RECEIVE, [OWN]],
      ],
      USUAL,
      /writes to its send buffer/,
    ],
    [
      'a place beyond the scratch',
      [
        [SEND, [OWN]],
        [RECEIVE, [3]],
      ],
      USUAL,
      /does not have/,
    ],
    [
      'the wrong block in a slot',
      [
        [SEND, [OWN]],
        [RECEIVE, [SCRATCH]],
        [COPY, [OWN, SLOT]],
      ],
      USUAL,
      /wrong place/,
    ],
    [
      'a slot that stays empty',
      [
        [SEND, [OWN]],
        [RECEIVE, [SCRATCH]],
      ],
      USUAL,
      /leaves receive slot 0 unfilled/,
    ],
    [
      'half a block',
      [
        [SEND, [OWN]],
        [RECEIVE, [[SLOT, 0, 1]]],
      ],
      [
        [SEND, [[OWN, 0, 1]]],
        [RECEIVE, [SLOT]],
      ],
      /unfilled/,
    ],
    [
      'the other half',
      [
        [SEND, [OWN]],
        [RECEIVE, [[SLOT, 1, 2]]],
      ],
      [
        [SEND, [[OWN, 0, 1]]],
        [RECEIVE, [SLOT]],
      ],
      /another part/,
    ],
    [
      'a race that one order would survive',
      [
        [SEND, [OWN]],
        [RECEIVE, [SCRATCH]],
        [COPY, [SCRATCH, SLOT], [0]],
      ],
      USUAL,
      /without waiting|not filled/,
    ],
    [
      'two writes to one slot',
      [
        [SEND, [OWN]],
        [RECEIVE, [SCRATCH]],
        [COPY, [SCRATCH, SLOT, SCRATCH, SLOT], [1]],
      ],
      USUAL,
      /twice/,
    ],
  ])('catches %s', (_, first, second, message) => {
    expect(attempt(first, second)).toThrow(message);
  });
});

test('the checker catches any one number that is changed in a relaying schedule', async () => {
  const exchange = exchangeOf(await stencilGraph('4x4,points=9,periodic'), false);
  const schedules = ['torus', 'aggregate', 'pairs'].map(
    (name) => taskOf(NEIGHBOURHOOD_METHODS, exchange, costContextOf(inBlocks(16, 4))).build(name).schedule,
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...schedules),
      fc.constantFrom('kind', 'peer', 'tag', 'place', 'to', 'needs'),
      fc.nat(),
      fc.constantFrom(-1, 1),
      (schedule, field, pick, change) => {
        const index = pick % schedule[field].length;
        // A copy has no peer and no tag to get wrong.
        fc.pre(!['peer', 'tag'].includes(field) || schedule.kind[index] !== COPY);
        expect(() =>
          check({ ...schedule, [field]: schedule[field].with(index, schedule[field][index] + change) }, exchange),
        ).toThrow(ScheduleFault);
      },
    ),
    { numRuns: 600 },
  );
});
