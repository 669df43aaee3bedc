// The element kernels. They take a batch of elements at a call, so that a short run is fast before the engine has
// compiled its callers. ElementBatch in ../batch.ts drives them.

export { add, divide, multiply, multiplyAdd, negate, subtract, times, timesAdd } from './_arithmetic';
export { setDirection, setSpace } from './_basis';
export { integrateColumns, interpolateBatch, interpolateOn, loadOn } from './_batch';
export { setRule } from './_cells';
export { setPatch } from './_fields';
export { mapBatch } from './_map';
export { assembleBatch, forgetMatrices, matrixOn } from './_matrices';
