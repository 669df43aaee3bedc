// An adaptive solve as a whole program, on the built package and on one thread: node cold-solve.js PROBLEM.
// Prints one JSON object: the last step's functions, the CPU and wall time of the process, and the CPU time of the run alone.
import { solveAdaptively } from 'tspline/solve';

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const before = cpuSeconds();
let functions;
for (const step of solveAdaptively(JSON.parse(process.argv[2]), { threads: 1, measure: false }))
  functions = step.functions;
const [seconds, wallSeconds] = [cpuSeconds(), performance.now() / 1e3];
console.log(JSON.stringify({ functions, seconds, wallSeconds, runSeconds: seconds - before }));
