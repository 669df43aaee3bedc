/** Whether to run small sizes as a smoke test. Targets are then printed but not judged. */
export const quick = process.argv.includes('--quick');

/** What a figure must reach. `stretch` is a further goal in the same direction, which may be missed. */
export type Goal = ({ atLeast: number } | { atMost: number }) & { stretch?: number; unit?: string };

/** Whole numbers in full, and others to three digits. */
export function format(value: number): string {
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return Math.round(value).toLocaleString('en-US');
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : value.toPrecision(3);
}

function line(name: string, value: number, unit: string): string {
  return `  ${name.padEnd(58)} ${format(value).padStart(13)} ${unit}`;
}

export function heading(title: string): void {
  console.log(`\n${title}`);
}

export function figure(name: string, value: number, unit = ''): void {
  console.log(line(name, value, unit).trimEnd());
}

/** Prints a figure beside its target. A miss makes the suite fail once it has finished. */
export function target(name: string, value: number, goal: Goal): void {
  const [words, bound] = 'atLeast' in goal ? ['at least', goal.atLeast] : ['at most', goal.atMost];
  const reaches = (limit: number): boolean => ('atLeast' in goal ? value >= limit : value <= limit);
  const verdict = (limit: number): string => (quick ? 'not judged' : reaches(limit) ? 'met' : 'MISSED');
  const stretch =
    goal.stretch === undefined ? '' : `; stretch ${goal.stretch}: ${verdict(goal.stretch).toLowerCase()}`;
  console.log(
    `${line(name, value, (goal.unit ?? '').padEnd(6))} target ${words} ${bound}: ${verdict(bound)}${stretch}`,
  );
  if (!quick && !reaches(bound)) process.exitCode = 1;
}

/** Notes a comparison that cannot be made here. */
export function skip(reason: string): void {
  console.log(`  skipped: ${reason}`);
}
