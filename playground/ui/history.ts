import { type Convergence, drawChart } from './chart.ts';
import { fill, h } from './dom.ts';
import { section } from './form.ts';

/** The convergence plot of a run, and the table of its steps. */
export class History {
  readonly element: HTMLElement;
  private readonly chart = h(
    'div',
    { class: 'chart' },
    h('p', { class: 'note' }, 'The errors of each step appear here.'),
  );
  private readonly table = h('table');

  constructor(explanation: string) {
    const steps = h(
      'div',
      { class: 'steps', tabindex: 0, role: 'region', 'aria-label': 'Steps' },
      this.table,
    );
    this.element = section('Convergence', this.chart, h('p', { class: 'note' }, explanation), steps);
  }

  /** The newest row comes first. */
  show<Row>(
    convergence: Convergence,
    rows: readonly Row[],
    columns: Record<string, (row: Row) => string>,
  ): void {
    const entries = Object.entries(columns);
    const headings = ['Step', ...entries.map(([name]) => name)].map((name) =>
      h('th', { scope: 'col' }, name),
    );
    const lines = rows.map((row, k) =>
      h('tr', {}, h('td', {}, `${k}`), ...entries.map(([, cell]) => h('td', {}, cell(row)))),
    );
    fill(this.chart, ...drawChart(convergence));
    fill(this.table, h('thead', {}, h('tr', {}, ...headings)), h('tbody', {}, ...lines.reverse()));
  }
}
