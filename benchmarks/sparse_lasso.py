"""`check --trace` on 100 steps of a sparse LASSO, as a whole command.

Then step 50 is made 10% short, which must be found, and its witness is replayed.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from large_problems import check, command, frank_wolfe, l1_ball, least_squares, ones_at

STEPS = 100


def sparse_lasso(rows, columns, entries):
    random = np.random.default_rng(0)
    places = np.divmod(random.choice(rows * columns, entries, replace=False), columns)
    matrix = scipy.sparse.csr_array((random.normal(size=entries), places), shape=(rows, columns))
    truth = ones_at(columns, random.choice(columns, 50, replace=False), random.normal(size=50))
    return least_squares(*l1_ball(columns, 20), matrix, matrix @ truth + random.normal(size=rows) / 10)


def save(problem, folder, form):
    matrix, target, data = problem.arrays["A"], problem.arrays["b"], folder / f"data.{form}"
    np.save(folder / "b.npy", target)
    if form == "npz":
        scipy.sparse.save_npz(data, matrix)
    elif form == "mat":
        scipy.io.savemat(data, {"A": matrix})
    elif form == "mtx":
        scipy.io.mmwrite(data, matrix)
    else:
        from sklearn.datasets import dump_svmlight_file

        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        dump_svmlight_file(matrix, target, str(data), zero_based=False)
    content = {"set": problem.feasible_set, "objective": {"A": data.name, "b": "b.npy"}}
    (path := folder / "problem.json").write_text(json.dumps(content))
    return path


def show(title, finished, loop):
    results = finished.answer["results"]
    steps = {each["witness"]["violation"].get("step") for each in results if each["witness"]}
    verdict = finished.answer["verdict"] + "".join(f" at step {step}" for step in steps)
    held = sum(each["verdict"] == "holds" and bool(each["statement"]) for each in results)
    costs = f"{finished.seconds:.1f} | {finished.cpu_seconds:.1f} | {finished.megabytes:.0f}"
    print(f"| {title} | {verdict} | {held} | {costs} | {finished.cpu_seconds / loop:.0f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--size", nargs=3, type=int, default=(20_000, 50_000, 10**6), help="rows columns entries"
    )
    parser.add_argument("--form", choices=("npz", "mat", "mtx", "libsvm"), default="npz")
    args = parser.parse_args()
    problem = sparse_lasso(*args.size)
    begin = time.process_time()
    points = frank_wolfe(problem, STEPS)
    loop = time.process_time() - begin
    print("| trace | verdict | bounds held | s | CPU s | MB | × NumPy loop |\n" + "| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path, trace = save(problem, folder, args.form), folder / "trace.npz"
        scipy.sparse.save_npz(trace, scipy.sparse.csr_array(points))
        show("correct", check(path, "--trace", trace, "--method", "fw"), loop)
        scipy.sparse.save_npz(trace, scipy.sparse.csr_array(frank_wolfe(problem, STEPS, STEPS // 2, 0.9)))
        show(
            "a step 10% short", check(path, "--trace", trace, "--method", "fw", "--out", folder / "out"), loop
        )
        show("its witness, replayed", command("replay", next((folder / "out/witnesses").iterdir())), loop)


if __name__ == "__main__":
    main()
