/** Intervals on numbered lines. Those that touch come out as one, which keeps a mesh's picture small. */
export class Runs {
  private readonly lines = new Map<number, [from: number, to: number][]>();

  add(line: number, from: number, to: number): void {
    const runs = this.lines.get(line);
    if (!runs) {
      this.lines.set(line, [[from, to]]);
      return;
    }
    const last = runs[runs.length - 1];
    if (from > last[1] || to < last[0]) runs.push([from, to]);
    else {
      last[0] = Math.min(last[0], from);
      last[1] = Math.max(last[1], to);
    }
  }

  *[Symbol.iterator](): Generator<[line: number, from: number, to: number]> {
    for (const [line, runs] of this.lines) {
      runs.sort((a, b) => a[0] - b[0]);
      let [from, to] = runs[0];
      for (const run of runs) {
        if (run[0] > to) {
          yield [line, from, to];
          from = run[0];
        }
        to = Math.max(to, run[1]);
      }
      yield [line, from, to];
    }
  }
}

/** Horizontal and vertical segments. */
export class Strokes {
  readonly horizontal = new Runs();
  readonly vertical = new Runs();

  addOutline(x0: number, y0: number, x1: number, y1: number): void {
    this.horizontal.add(y0, x0, x1);
    this.horizontal.add(y1, x0, x1);
    this.vertical.add(x0, y0, y1);
    this.vertical.add(x1, y0, y1);
  }
}
