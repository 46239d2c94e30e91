import { expect, test } from 'vitest';
import { blockOf } from '../../src/engines/random/words.js';
import { Edges } from '../../src/estimate/sampling/edges.js';

test.each([[[]], [[0]], [[-3, -1]], [[-2, 0, 1e-9, 1, 1.001, 1.002, 1.5, 4e7]], [[5, Infinity]]])(
  'the edges below a value are counted among %j',
  (list) => {
    const values = [...list, -5, -0, 0, 1e-320, 0.7, 1.0015, 6, 1e300].flatMap((x) => [x, x * 0.9999, x * 1.0001]);
    const edges = new Edges(list);
    const below = (value) => {
      const counts = new Float64Array(list.length);
      edges.tally(blockOf(Float64Array.of(value)), 1, counts, 0);
      return counts.indexOf(1) + 1;
    };
    expect(values.map(below)).toEqual(values.map((x) => list.filter((edge) => edge < x).length));
  },
);
