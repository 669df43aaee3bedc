// Which column fills which role. The caller's choice comes first, then the names in the header, and last the order of
// the columns of numbers. Where more than one reading is left, the table is refused.
import { TsplineError } from '../../base/error.ts';
import { option, pass, say, type Text, word } from '../../base/message.ts';
import { quote } from '../../base/names.ts';
import { columnsForRole, indicesOf, isSpokenFor, plainName } from './names.ts';
import { counted, place, type TableRequest } from './options.ts';

/** The column, counted from 0, of each role (x, level, …) that the table fills. */
export type Assignment = Map<string, number>;

/** A fourth or fifth column with no name is more often a colour or an intensity than one of these, or after level, i and j a step. */
const BY_NAME_ONLY = ['u', 'v', 'weight', 'k'];

function columnsForEntry(entry: string, header: readonly string[]): number[] {
  if (/^\d+$/.test(entry)) return [Number(entry) - 1];
  const spellings = [(name: string) => name, (name: string) => name.toLowerCase(), plainName];
  const matches = spellings.map((spell) => indicesOf(header.map(spell), spell(entry)));
  return matches.find((found) => found.length > 0) ?? [];
}

function columnsError(request: TableRequest, reason: Text, remedy: Text): TsplineError {
  return new TsplineError('input', say`${place(request)}: ${reason}`, { key: 'columns', remedy });
}

/** The `columns` option as a name or number per role. */
function chosenEntries(request: TableRequest): Map<string, string> {
  const { required, optional = [], columns = [] } = request;
  const roles = [...required, ...optional];
  const entries = columns.map((entry) => String(entry).trim());
  const pairs = entries.map((entry) => /^(\w+)\s*=\s*(.+)$/.exec(entry));
  if (pairs.every((pair) => pair !== null)) {
    const unknown = pairs.find(([, role]) => !roles.includes(role));
    if (!unknown) return new Map(pairs.map(([, role, entry]) => [role, entry]));
    throw columnsError(
      request,
      say`${option('columns')} cannot set ${quote(unknown[1])}.`,
      `Choose from ${roles.join(', ')}.`,
    );
  }
  const extra = entries.length - required.length;
  if (extra < 0 || extra > optional.length || pairs.some((pair) => pair !== null)) {
    const remedy = `List one for each of ${required.join(', ')}, or write each as in ${required.at(-1)}=NAME.`;
    throw columnsError(request, say`${option('columns')} does not match the values to read.`, remedy);
  }
  const selfNamed = [...required].every((role) => entries.includes(role));
  if (extra > 0 && selfNamed && entries.every((entry) => roles.includes(entry)))
    return new Map(entries.map((entry) => [entry, entry]));
  const order = extra === 1 ? [...required, ...optional.slice(-1)] : roles;
  return new Map(entries.map((entry, k) => [order[k], entry]));
}

/** Where a line names each required column, or undefined if it is not such a header. */
export function namedColumns(header: readonly string[], request: TableRequest): number[] | undefined {
  const entries = chosenEntries(request);
  const columns = request.required.map((role) => {
    const entry = entries.get(role);
    if (entry === undefined || /^\d+$/.test(entry)) return columnsForRole(role, header, request)[0];
    return columnsForEntry(entry, header)[0];
  });
  return columns.includes(undefined as never) ? undefined : columns;
}

function listed(header: readonly string[]): string {
  return header.slice(0, 12).map(quote).join(', ') + (header.length > 12 ? ', …' : '');
}

function assignChosen(header: readonly string[], width: number, request: TableRequest): Assignment {
  const assignment: Assignment = new Map();
  for (const [role, entry] of chosenEntries(request)) {
    const found = columnsForEntry(entry, header);
    if (found.length !== 1 || found[0] < 0 || found[0] >= width) {
      const names = header.length > 0 ? `, or names from ${listed(header)}` : ', since there is no header';
      const cause = `there is ${found.length > 1 ? 'more than one' : 'no'} column ${quote(entry)}`;
      throw columnsError(
        request,
        `${cause}.`,
        say`Give ${option('columns')} numbers from 1 to ${width}${names}.`,
      );
    }
    if ([...assignment.values()].includes(found[0]))
      throw columnsError(
        request,
        say`${option('columns')} uses column ${quote(entry)} twice.`,
        'Give each value its own.',
      );
    assignment.set(role, found[0]);
  }
  return assignment;
}

function assignByName(assignment: Assignment, header: readonly string[], request: TableRequest): void {
  const complete = request.required.every((role) => assignment.has(role));
  for (const role of complete ? [] : [...request.required, ...(request.optional ?? [])]) {
    if (assignment.has(role)) continue;
    const taken = [...assignment.values()];
    const found = columnsForRole(role, header, request).filter((column) => !taken.includes(column));
    if (found.length > 1) {
      const cause = `columns ${found.map((column) => column + 1).join(' and ')} could each be ${role}`;
      throw columnsError(
        request,
        `${cause}.`,
        say`Choose one, as in ${option('columns', `${role}=${found[0] + 1}`)}.`,
      );
    }
    if (found.length === 1) assignment.set(role, found[0]);
  }
  // Parameters come in pairs: a lone u or v is something else, such as a solution.
  if (request.optional?.includes('u') && assignment.has('u') !== assignment.has('v'))
    for (const role of ['u', 'v']) if (!chosenEntries(request).has(role)) assignment.delete(role);
}

/** Gives the roles that no name settles to the remaining columns of numbers, in order. */
function assignByPosition(
  assignment: Assignment,
  header: readonly string[],
  numeric: readonly number[],
  request: TableRequest,
): void {
  const open = request.required.filter((role) => !assignment.has(role));
  if (open.length === 0) return;
  const taken = [...assignment.values()];
  const free = numeric.filter(
    (column) => !taken.includes(column) && !(column < header.length && isSpokenFor(header[column])),
  );
  // One known word in an odd place may as well belong to a title, such as "North field survey".
  const named = request.required.filter((role) => assignment.has(role) && !chosenEntries(request).has(role));
  const isStray =
    named.length === 1 && numeric[request.required.indexOf(named[0])] !== assignment.get(named[0]);
  if (header.length > 0 && (free.length !== open.length || isStray)) {
    const cause = `none of the columns ${listed(header)} is named ${open.join(' or ')}`;
    throw columnsError(
      request,
      `${cause}.`,
      say`${pass('columns')} with the columns for ${request.required.join(',')}.`,
    );
  }
  if (free.length < open.length) {
    const cause = `found ${counted(free.length, 'column')} of numbers, but ${open.join(', ')} are needed`;
    throw columnsError(
      request,
      `${cause}.`,
      say`Add what is missing, or ${pass('delimiter')} if columns ran together.`,
    );
  }
  const all = [...open, ...(request.optional ?? []).filter((role) => !BY_NAME_ONLY.includes(role))];
  for (const [k, role] of (all.length === free.length ? all : open).entries()) assignment.set(role, free[k]);
}

/** Decides which column fills which role. `header` is empty if there is none; `numeric` lists columns of numbers. */
export function assignColumns(
  header: readonly string[],
  numeric: readonly number[],
  width: number,
  request: TableRequest,
): Assignment {
  const assignment = assignChosen(header, width, request);
  assignByName(assignment, header, request);
  assignByPosition(assignment, header, numeric, request);
  return assignment;
}

/** Tells which columns were read, unless the file or the caller left no choice. */
export function columnsNote(
  assignment: Assignment,
  header: readonly string[],
  numeric: readonly number[],
  request: TableRequest,
): string[] {
  const chosen = chosenEntries(request);
  const hasSpare = numeric.length > assignment.size;
  const isGuess = ([role, column]: [string, number]): boolean => {
    if (chosen.has(role)) return false;
    if (!request.required.includes(role)) return BY_NAME_ONLY.includes(role) || header.length === 0;
    if (plainName(header[column] ?? '') === role) return false;
    return hasSpare || (header.length > 0 && !columnsForRole(role, header, request).includes(column));
  };
  if (![...assignment].some(isGuess)) return [];
  const sources = [...assignment].map(
    ([role, column]) => `${role} from column ${header[column] ? quote(header[column]) : column + 1}`,
  );
  return [word(say`${place(request)}: read ${sources.join(', ')}. ${pass('columns')} to choose others.`)];
}
