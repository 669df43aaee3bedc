import { describe, expect, it } from 'vitest';
import { inspect } from '../../playground/work/inspect.ts';

const SQUARE = '1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n';

describe('a dropped file whose ending serves both geometries and points', () => {
  it.each([
    ['GeoPDEs with its heading', `# nurbs mesh v.0.6\n2 1\n${SQUARE}`, 'mesh solve'],
    ['GeoPDEs with a named patch', `2 2 1 0 1\nPATCH 1\n${SQUARE}`, 'mesh solve'],
    ['bare GeoPDEs', `2 1\n${SQUARE}`, 'mesh solve fit'],
    ['a G+Smo geometry', '<xml><Matrix rows="3"/><Geometry type="TensorBSpline2"/></xml>', 'mesh solve'],
    ['G+Smo points', '<?xml version="1.0"?>\n<xml><Matrix rows="3" cols="1">0 0 0</Matrix></xml>', 'fit'],
    ['a table with a header', 'east;north;z\r\n1;2;3\r\n4;5;6\r\n', 'fit'],
    ['whole numbers that start as GeoPDEs does', '2 2 1\n2 3 1\n3 2 5\n3 3 4\n', 'fit'],
    ['nothing', '', 'mesh solve fit'],
  ])('goes to the views that suit %s', async (_, text, views) => {
    expect((await inspect(new File([text], 'data.txt'))).views.join(' ')).toBe(views);
  });
});
