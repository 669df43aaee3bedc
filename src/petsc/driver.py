"""One rank of a solve through PETSc. Without an argument, it only tells by its status whether petsc4py loads.

    tspline <-> launcher <-> rank 0 <-> other ranks        each rank <-> its assembler (Node)

Rank 0 reads orders from standard input: a line with the length, a line of JSON, and a body. Every rank gets each order.
    ask     gives the body to the assembler, and replies with the vector that it answers
    load    gives the body to the assembler, and takes the rows that it answers
    solve   solves from the vector in the body, and replies with the solution
    invert  replies with the solution for the load in the body
    quit
A reply is some marked lines of base64 on standard output, and then a marked line of JSON.
"""
import base64
import ctypes
import glob
import json
import os
import queue
import signal
import subprocess
import sys
import threading

# Debian's petsc4py is on the path only if PETSC_DIR is set or the development package is installed.
sys.path += sorted(glob.glob("/usr/lib/petscdir/*/*-real/lib/python3/dist-packages"), reverse=True)
sys.dont_write_bytecode = True

import numpy as np
import petsc4py

REPLY_MARK = b"@tspline-reply "
FAILURE_MARK = "@tspline-failure "
LINE_BYTES = 3000
# MPI spins while it waits, which would take the cores from the estimator. So idle ranks sleep for this long at a time.
IDLE_SECONDS = 0.01
PR_SET_PDEATHSIG = 1


def give_up(code, reason, remedy):
    """Ends this rank, and with it the run."""
    error = {"code": code, "reason": reason[:1500], "remedy": remedy}
    try:
        os.write(2, f"\n{FAILURE_MARK}{json.dumps(error)}\n".encode())
    finally:
        os._exit(1)


class Assembler:
    """The Node process that assembles this rank's rows."""

    def __init__(self, command):
        def end_with_parent():
            if sys.platform == "linux":
                ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)

        # Pipes of their own, since whatever Node preloads may print, or make its standard streams non-blocking.
        (theirs_in, ours_out), (ours_in, theirs_out) = os.pipe(), os.pipe()
        theirs = (theirs_in, theirs_out)
        try:
            self.process = subprocess.Popen(
                [*command, *map(str, theirs)], stdin=subprocess.DEVNULL, stdout=2, pass_fds=theirs, preexec_fn=end_with_parent
            )
        except OSError as error:
            give_up("input", f"A rank cannot start Node: {error}.", "Install Node and tspline at the same paths on every machine.")
        for end in theirs:
            os.close(end)
        self.output, self.input = open(ours_out, "wb"), open(ours_in, "rb")

    def write(self, numbers, body=b""):
        try:
            self.output.write(np.array(numbers, np.float64).tobytes())
            self.output.write(body)
            self.output.flush()
        except BrokenPipeError:
            self.died()

    def read(self, kind=np.float64):
        return self.take(int(self.take(8, np.float64)[0]), kind)

    def take(self, length, kind):
        data = bytearray(length)
        if self.input.readinto(data) < length:
            self.died()
        return np.frombuffer(data, kind)

    def died(self):
        status = self.process.wait()
        how = f"was ended by {signal.Signals(-status).name}" if status < 0 else f"ended with status {status}"
        give_up("numerical", f"A rank of PETSc died: its assembler {how}.", "If it ran out of memory, use more machines or fewer functions.")

    def close(self):
        self.output.close()
        self.process.wait()


class Channel:
    """The way between tspline and all ranks. It needs no more of MPI than PETSc's vectors give."""

    def __init__(self, PETSc):
        self.PETSc = PETSc
        self.is_first = PETSc.COMM_WORLD.rank == 0
        self.orders = queue.Queue()
        self.length = PETSc.Vec().createMPI((1, None))
        if self.is_first:
            threading.Thread(target=self.listen, args=(os.fdopen(os.dup(0), "rb"),), daemon=True).start()
        else:
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(2, 1)

    def listen(self, stream):
        """If the input ends, tspline has gone, and no rank may outlive it."""
        while line := stream.readline():
            self.orders.put(stream.read(int(line)))
        # It is no cause to report by itself: a launcher also closes the input when another rank has died.
        try:
            os.write(2, b"The input of rank 0 has ended.\n")
        finally:
            os._exit(1)

    def join(self, values, make_scatter):
        """The values of all ranks in a row."""
        own = self.PETSc.Vec().createMPI((len(values), None))
        own.array[:] = values
        scatter, whole = make_scatter(own)
        scatter.scatter(own, whole)
        joined = whole.array.copy()
        for thing in (own, scatter, whole):
            thing.destroy()
        return joined

    def receive(self):
        length = 0
        while not length:
            try:
                data = self.orders.get(timeout=IDLE_SECONDS)
            except queue.Empty:
                data = b""
            self.length.array[0] = len(data)
            length = int(self.length.sum())
        padded = np.frombuffer(data + bytes(-len(data) % 8))
        head, _, body = self.join(padded, self.PETSc.Scatter.toAll).tobytes()[:length].partition(b"\n")
        return json.loads(head), body

    def reply(self, values=(), **head):
        data = self.join(values, self.PETSc.Scatter.toZero).tobytes()
        if not self.is_first:
            return
        lines = [base64.b64encode(data[at : at + LINE_BYTES]) for at in range(0, len(data), LINE_BYTES)]
        lines.append(json.dumps({**head, "bytes": len(data)}).encode())
        sys.stdout.buffer.write(b"\n")
        sys.stdout.buffer.writelines(REPLY_MARK + line + b"\n" for line in lines)
        sys.stdout.buffer.flush()


def serve(PETSc, assembler, options):
    from linear_system import LinearSystem, unused_options

    world = PETSc.COMM_WORLD
    channel = Channel(PETSc)
    assembler.write([world.rank, world.size])
    channel.reply(ready=True)
    system = None
    while True:
        order, body = channel.receive()
        if order["do"] == "quit":
            for name in unused_options(options) if system and channel.is_first else []:
                print(f"PETSc did not use the option {name}.", flush=True)
            return
        if order["do"] == "solve":
            solution, report = system.solve(np.frombuffer(body), order["tolerance"], order["definite"])
            channel.reply(solution, **report)
            continue
        if order["do"] == "invert":
            solution, report = system.invert(np.frombuffer(body), order["transposed"])
            channel.reply(solution, **report)
            continue
        if system and order["isNewMesh"]:
            system.destroy()
        assembler.write([len(body)], body)
        if order["do"] == "load":
            system = LinearSystem(assembler.read)
        channel.reply(assembler.read() if order["do"] == "ask" else ())


def main(settings):
    # A process must not fork once MPI has started.
    assembler = Assembler(settings["assembler"])
    petsc4py.init(["tspline", *settings["options"]])
    from petsc4py import PETSc

    # PETSc's own handler would end the rank at a write to a dead assembler, before the cause is known.
    signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    if PETSc.ScalarType != np.float64:
        give_up("input", "This PETSc does not compute with real doubles.", "Point PETSC_DIR to one that does.")
    try:
        serve(PETSc, assembler, settings["options"])
    except PETSc.Error as error:
        # The lines of the call stack name a source file.
        lines = [line.partition("] ")[2] for line in str(error).splitlines() if "() at " not in line]
        reason = " ".join(filter(None, lines)).strip(". ") or f"error {error.ierr}"
        give_up("numerical", f"PETSc failed: {reason}.", ["Check ", {"option": "petscOptions"}, "."])
    except Exception as error:
        # Python's own way out would wait for the other ranks.
        give_up("numerical", f"A rank of PETSc failed: {error!r}.", "")
    assembler.close()


if len(sys.argv) > 1:
    main(json.loads(bytes.fromhex(sys.argv[1])))
else:
    import petsc4py.lib

    petsc4py.lib.ImportPETSc()
