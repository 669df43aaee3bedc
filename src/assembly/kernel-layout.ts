// Where the element kernels keep their data, in bytes. Both they and their callers import this file, so it keeps
// to what AssemblyScript and TypeScript have in common.

/** The most quadrature points in one direction, and the most functions on an element. */
export const MAX_POINTS = 32;
export const MAX_SLOTS = 512;
/** The most elements in a batch, and the most functions that they have together. */
export const BATCH_ELEMENTS = 256;
export const BATCH_SLOTS = 1024;

/** A number for each point of one direction. With a power of two, all rows would compete for a quarter of the cache. */
export const ROW = 8 * (MAX_POINTS + 8);
/** A polynomial's rows of values, first derivatives and second derivatives. */
export const TABLE = 3 * ROW;
/** A number for each point of a batch, with room for a vector store to overshoot. */
export const COLUMN = 8 * (MAX_POINTS * MAX_POINTS + 24);
/** The columns of a function: its value, its first derivatives and its second ones. In the plane it uses six. */
export const JET = 10 * COLUMN;

/** The rule of each direction: a row of points and a row of weights, which are 0 past the last point. */
export const RULE_S = 65536;
export const RULE_T = RULE_S + 2 * ROW;
export const RULE_R = RULE_T + 2 * ROW;
/** Columns for the points of one element: their weights, and their places in each direction. */
export const RULE_WEIGHTS = RULE_R + 2 * ROW;
export const RULE_POINTS = RULE_WEIGHTS + COLUMN;

/** The map and its weight function, with derivatives by the element's own coordinates s, t and r. */
export const MAP_X = RULE_POINTS + 3 * COLUMN;
export const MAP_Y = MAP_X + JET;
export const MAP_W = MAP_Y + 2 * JET;
/** The columns ∂s/∂x, ∂s/∂y, …, then those of t, and so on. */
export const INVERSE = MAP_W + JET;
export const DETERMINANT = INVERSE + 9 * COLUMN;
export const NORMAL = DETERMINANT + COLUMN;
export const WEIGHTS = NORMAL + 3 * COLUMN;
/** A field with its derivatives by the element's coordinates, and one function with its physical ones. */
export const LOCAL_FIELD = WEIGHTS + COLUMN;
export const FUNCTION = LOCAL_FIELD + JET;
/** Two columns for the caller: the patch and the degree. */
export const ELEMENT_NUMBERS = FUNCTION + JET;
/** A column that stays zero. */
export const ZEROS = ELEMENT_NUMBERS + 2 * COLUMN;

/**
 * Each element of a batch has a record of CELL numbers. It starts with PLACE numbers for each direction: the shares of
 * the knot span before and after the window, that of the element, and the ends of the window in the element.
 */
export const BEFORE = 0;
export const AFTER = 1;
export const SHARE = 2;
export const FROM = 3;
export const TO = 4;
export const PLACE = 5;
/** Then come the address of that span's net, its operator, and what `PatchMap` says of its patch. */
export const NET_ADDRESS = 3 * PLACE;
export const OPERATOR = NET_ADDRESS + 1;
export const ORIENTATION = OPERATOR + 1;
export const ROUNDING = ORIENTATION + 1;
export const CELL = ROUNDING + 1;
export const CELLS = ZEROS + COLUMN;
/** The nets of the batch, as in `PatchNets`. */
export const NETS = CELLS + 8 * CELL * BATCH_ELEMENTS;
/** For each slot of the batch: the numbers of its polynomials in s, t and r, and its place in a `Scatter`'s block. */
export const PIECES = NETS + 4 * 8 * BATCH_SLOTS;
export const PLACES = PIECES + 3 * 4 * BATCH_SLOTS;
/** The registers of a formula's evaluator. */
export const MAX_REGISTERS = 128;
export const REGISTER = 8 * (256 + 8);
export const REGISTERS = PLACES + 4 * BATCH_SLOTS;

/**
 * A form of two components is FORM_SIZE integers: the addresses of the 9 or 16 columns of its coefficients, whether a
 * term takes a function without a derivative, whether it is symmetric, and the test and the trial component.
 */
export const WITH_VALUES = 16;
export const IS_SYMMETRIC = 17;
export const TEST = 18;
export const TRIAL = 19;
export const FORM_SIZE = 20;

/** What follows is private to the kernels. The current net has all of x·w, then y·w, in a volume z·w, and then w. */
export const NET = REGISTERS + MAX_REGISTERS * REGISTER;
/** That net's origin and, if it is affine, its edge in each direction. */
export const ORIGIN = NET + 4 * 8 * MAX_SLOTS;
export const EDGES = ORIGIN + 64;
/** For each element of the batch, whether the rule is on all of it and its map is affine. */
export const IS_AFFINE = EDGES + 128;
export const WINDOW = IS_AFFINE + BATCH_ELEMENTS;
/** The polynomials in t of the slots that are in no group yet. */
export const UNGROUPED = WINDOW + 64;
export const BERNSTEIN_S = UNGROUPED + 4 * MAX_SLOTS;
export const BERNSTEIN_T = BERNSTEIN_S + 16 * TABLE;
export const BERNSTEIN_R = BERNSTEIN_T + 16 * TABLE;
export const NET_TABLES_S = BERNSTEIN_R + 16 * TABLE;
export const NET_TABLES_T = NET_TABLES_S + 16 * TABLE;
export const NET_TABLES_R = NET_TABLES_T + 16 * TABLE;
/** Tables of the polynomials that were used last, in any direction, and the address of the note on each. */
export const MAX_TABLES = 4 * MAX_SLOTS;
export const TABLES = NET_TABLES_R + 16 * TABLE;
export const TABLE_NOTES = TABLES + MAX_TABLES * TABLE;
export const MEMBERS = TABLE_NOTES + 4 * MAX_TABLES;
export const GROUP_ENDS = MEMBERS + 8 * MAX_SLOTS;
/** The addresses of the tables in t: of each group, and of each row of the net. */
export const GROUP_TABLES = GROUP_ENDS + 4 * MAX_SLOTS;
export const NET_ROW_TABLES = GROUP_TABLES + 4 * MAX_SLOTS;
/** In a volume: for each layer, where its groups end and the address of its table in r. */
export const LAYERS = NET_ROW_TABLES + 4 * 16;
export const FORM = LAYERS + 8 * MAX_SLOTS;
export const PARTIAL_SUMS = FORM + 9 * ROW * MAX_POINTS;
export const TEST_SUMS = PARTIAL_SUMS + MAX_SLOTS * TABLE;
/** The jet of one layer, and columns for intermediate results. */
export const PLANE = TEST_SUMS + 2 * ROW;
export const SCRATCH = PLANE + 6 * COLUMN;
/** Element matrices that may be needed again, and the key of each. */
export const KEPT_BYTES = 1 << 22;
export const KEPT_COUNT = 1024;
export const KEY = 256;
export const KEPT = SCRATCH + 25 * COLUMN;
export const KEYS = KEPT + KEPT_BYTES;
/** The first byte after all of these. */
export const LAYOUT_END = KEYS + (KEPT_COUNT + 1) * KEY;
