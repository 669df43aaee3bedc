import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, vi } from 'vitest';
import { runProgram } from '../../src/cli/program.ts';
import * as streams from '../../src/cli/streams.ts';

const MAIN = fileURLToPath(new URL('../../src/cli/main.ts', import.meta.url));

/** Runs the command line in this process. */
export async function runCommand(args) {
  const written = { 1: [], 2: [] };
  const spy = vi.spyOn(streams, 'writeStream').mockImplementation((descriptor, data) => {
    written[descriptor].push(Buffer.from(data));
    return true;
  });
  try {
    const status = await runProgram(args);
    return {
      status,
      stdout: Buffer.concat(written[1]).toString(),
      stderr: Buffer.concat(written[2]).toString(),
    };
  } finally {
    spy.mockRestore();
  }
}

/** The rows of a CSV text as objects of numbers; an empty field is null. */
export function parseCsv(text) {
  const [header, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) =>
    Object.fromEntries(header.map((name, k) => [name, row[k] === '' ? null : Number(row[k])])),
  );
}

/** A folder for one test. In a command, `@name` stands for a file in it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tspline-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) =>
    writeFileSync(
      path(name),
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  const argsOf = (line, more = []) =>
    [...line.split(' ').filter(Boolean), ...more].map((word) =>
      word[0] === '@' ? path(word.slice(1)) : word,
    );
  const list = () => readdirSync(folder).sort();
  const run = (line, ...more) => runCommand(argsOf(line, more));
  for (const [name, content] of Object.entries(files)) write(name, content);

  async function ok(line, ...more) {
    const { status, stdout, stderr } = await run(line, ...more);
    expect(status, stderr).toBe(0);
    return stdout;
  }

  return {
    path,
    write,
    list,
    run,
    ok,
    read: (name) => readFileSync(path(name), 'utf8'),
    json: async (line, ...more) => JSON.parse(await ok(line, ...more, '--json')),
    /** Expects exit 2, one message, no other output and no new file. Returns the message. */
    async refused(line, ...more) {
      const before = list();
      const { status, stdout, stderr } = await run(line, ...more);
      expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: '' });
      expect(stderr.match(/^tspline: /gm), stderr).toHaveLength(1);
      expect(stderr).not.toMatch(/\n\s+at |undefined|\[object/);
      expect(list()).toEqual(before);
      return stderr.replaceAll(join(folder, '/'), '');
    },
    /** Starts the command line as a process of its own. `done` gives its output and how it ended. */
    start(line) {
      const child = spawn(process.execPath, ['--import', 'tsx', MAIN, ...argsOf(line)]);
      onTestFinished(() => void child.kill('SIGKILL'));
      const output = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'])
        child[name].on('data', (chunk) => {
          output[name] += chunk;
        });
      const done = new Promise((resolve) =>
        child.on('close', (status, signal) => resolve({ status, signal, ...output })),
      );
      return { child, output, done };
    },
  };
}
