import type { Row, Scale } from '../row.js';
import { hostingRows } from './hosting.js';
import { loopRows } from './loop.js';

const FAMILIES = [
  // In the order of the table.
  loopRows,
  hostingRows,
];

export function allRows(scale: Scale): Row[] {
  return FAMILIES.flatMap((family) => family(scale));
}
