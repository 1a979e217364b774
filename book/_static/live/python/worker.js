// Python, off the page's thread. It gets a cell, and answers with the messages of
// lribook/checks/running.py and then "done". The page loads this file as it is.
//
// Pyodide never reports a failed download, and needs the server to know the types of its files.
// So this worker downloads every file itself, checks its size, and hands it to Pyodide.

const RUNTIME = new URL("../../python/", import.meta.url);

/**
 * @param {string} name
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} progress
 */
async function download(name, cache, progress) {
  const response = await fetch(new URL(name, RUNTIME), { cache });
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  const reader = response.body.getReader();
  const chunks = [];
  let bytes = 0;
  for (let chunk; (chunk = (await reader.read()).value);) {
    chunks.push(chunk);
    progress((bytes += chunk.length));
  }
  return new Blob(chunks);
}

/**
 * A second attempt passes by the browser's cache, which may have kept a damaged copy.
 * @template T
 * @param {string} name
 * @param {(cache: RequestCache) => Promise<T>} attempt
 */
function tryTwice(name, attempt) {
  return attempt("no-cache")
    .catch(() => attempt("reload"))
    .catch((error) => Promise.reject(new Error(`${name}: ${error.message}`)));
}

/** The files that lribook/building/browser/runtime.py lists in sizes.json, by name. */
async function downloadAll() {
  /** @type {Record<string, number>} */
  const sizes = await tryTwice("sizes.json", async (cache) =>
    JSON.parse(await (await download("sizes.json", cache, () => {})).text()),
  );
  /** @type {Record<string, number>} */
  const received = {};
  /** @type {Record<string, Blob>} */
  const files = {};
  /** @param {Record<string, number>} counts */
  const sum = (counts) => Object.values(counts).reduce((total, count) => total + count);

  /** @param {string} name @param {RequestCache} cache */
  async function attempt(name, cache) {
    const file = await download(name, cache, (bytes) => {
      received[name] = bytes;
      postMessage({ kind: "downloading", share: Math.min(sum(received) / sum(sizes), 1) });
    });
    if (file.size !== sizes[name]) throw new Error(`it has ${file.size} bytes, not ${sizes[name]}`);
    files[name] = file;
  }
  await Promise.all(Object.keys(sizes).map((name) => tryTwice(name, attempt.bind(null, name))));
  return files;
}

/** @param {Blob} file */
function importModule(file) {
  return import(URL.createObjectURL(new Blob([file], { type: "text/javascript" })));
}

/** @param {Record<string, Blob>} files */
async function startPyodide(files) {
  const { loadPyodide } = await importModule(files["pyodide.mjs"]);
  const { default: createPyodideModule } = await importModule(files["pyodide.asm.mjs"]);
  const env = { LRI_BACKEND: "numpy", LRI_CACHE: "off", LRI_JOBS: "1", LRI_PROGRESS: "0" };
  const options = { indexURL: RUNTIME.href, createPyodideModule, env, stdout() {}, stderr() {} };

  // Pyodide has no option that takes its binary, or that tells when the browser refuses it.
  // So two functions are replaced while it starts.
  const [{ fetch }, { instantiateStreaming }] = [self, WebAssembly];
  try {
    return await new Promise((resolve, reject) => {
      self.fetch = async (address) =>
        new Response(files[String(address).slice(RUNTIME.href.length)], {
          headers: { "Content-Type": "application/wasm" },
        });
      WebAssembly.instantiateStreaming = (response, imports) => {
        const instance = instantiateStreaming(response, imports);
        instance.catch(reject);
        return instance;
      };
      loadPyodide(options).then(resolve, reject);
    });
  } finally {
    self.fetch = fetch;
    WebAssembly.instantiateStreaming = instantiateStreaming;
  }
}

async function start() {
  const files = await downloadAll();
  postMessage({ kind: "starting" });
  const pyodide = await startPyodide(files);
  const extractDir = pyodide.pyimport("sysconfig").get_path("purelib");
  for (const name of ["numpy.zip", "lri.zip"]) {
    pyodide.unpackArchive(await files[name].arrayBuffer(), "zip", { extractDir });
  }
  return pyodide.pyimport("lribook.checks.running").run;
}

/** @param {string} summary @param {any} error */
function fail(summary, error) {
  const cause = String(error?.message ?? error).trim();
  postMessage({ kind: "broken", text: `${summary}: ${cause.split("\n").pop()?.slice(0, 200)}` });
}

const started = start().catch((error) => fail("Python could not be loaded", error));

addEventListener("message", async ({ data: { code, name, task } }) => {
  const run = await started;
  if (!run) return;
  try {
    postMessage({ kind: "running" });
    run(code, name, task, (/** @type {string} */ json) => postMessage(JSON.parse(json)));
    postMessage({ kind: "done" });
  } catch (error) {
    fail("Python broke down, and will be restarted", error);
  }
});
