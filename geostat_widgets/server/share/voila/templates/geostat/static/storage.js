// The reader's work, in IndexedDB.
//
// A record is { id, page, key, title, time, parts, isDraft, forebears }, where `parts` lists digests. Each part
// is stored once, under its digest, so an edit does not write the uploaded files again.

const NAME = "geostat-widgets";
let opening;

function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function open() {
  const request = indexedDB.open(NAME, 1);
  request.onupgradeneeded = () => {
    const records = request.result.createObjectStore("records", { keyPath: "id" });
    records.createIndex("page", "page");
    records.createIndex("parts", "parts", { multiEntry: true });
    request.result.createObjectStore("parts");
  };
  const database = await answer(request);
  database.onclose = database.onversionchange = () => {
    database.close();
    opening = undefined;
  };
  return database;
}

/** Runs `work(records, parts)` in one transaction, which is all done or not done at all. */
async function transact(mode, work) {
  opening ??= open();
  const database = await opening.catch((error) => {
    opening = undefined;
    throw error;
  });
  const transaction = database.transaction(["records", "parts"], mode);
  const finished = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const working = work(transaction.objectStore("records"), transaction.objectStore("parts"));
  const [result] = await Promise.all([working, finished]).catch((error) => {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw error;
  });
  return result;
}

async function dropUnused(records, parts, digests) {
  for (const digest of digests) {
    if (!(await answer(records.index("parts").count(digest)))) parts.delete(digest);
  }
}

export function recordsOf(page) {
  return transact("readonly", (records) => answer(records.index("page").getAll(page)));
}

/** A Map from each of the digests to its bytes. One that is missing is left out. */
export function contentsOf(digests) {
  return transact("readonly", async (_, parts) => {
    const found = await Promise.all(digests.map((digest) => answer(parts.get(digest))));
    return new Map(digests.map((digest, k) => [digest, found[k]]).filter(([, bytes]) => bytes));
  });
}

/** `contents` has the bytes of all its parts. It replaces the record with the id `replaces` too. */
export function write({ contents, replaces, ...record }) {
  return transact("readwrite", async (records, parts) => {
    const before = [];
    for (const id of [record.id, replaces].filter(Boolean)) {
      before.push(...((await answer(records.get(id)))?.parts ?? []));
      records.delete(id);
    }
    records.put(record);
    for (const [digest, bytes] of contents) {
      if (!(await answer(parts.count(digest)))) parts.put(bytes, digest);
    }
    await dropUnused(records, parts, before);
  });
}

export function remove(record) {
  return transact("readwrite", async (records, parts) => {
    records.delete(record.id);
    await dropUnused(records, parts, record.parts);
  });
}

export function clear() {
  return transact("readwrite", async (records, parts) => {
    records.clear();
    parts.clear();
  });
}
