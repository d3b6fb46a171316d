// Keeping the reader's work: the page's end of the comm in widgets/parts/keeping.py.

import * as storage from "./storage.js";

export const TARGET = "geostat-widgets.work";
const MAX_FOREBEARS = 50;
const PIECE = 4_000_000; // a Jupyter server silently drops any message over 10 MB

/** This tab's own memory, which outlives a reload and Back. It may be refused. */
function inTab(name, value) {
  try {
    if (value) sessionStorage.setItem(`geostat-widgets:${name}`, value);
    return sessionStorage.getItem(`geostat-widgets:${name}`);
  } catch {
    return null;
  }
}

/**
 * A figure or an exercise has one record. An app has a draft for each sitting, so that two tabs
 * never write over each other, and a new start does not cost the old work.
 *
 * `listener` is told of the `outline` of the page, of each change of `state`, and when a draft has
 * been `resumed`.
 */
export class Keeper {
  #page = location.pathname;
  #listener;
  #comm;
  #latest = new Map(); // by key, the record that each widget sent last, with its contents
  #unwritten = new Set();
  #unanswered = new Set(); // the reader's edits that the kernel is still working on
  #unkept = new Map(); // by key, why the kernel could not send its work
  #drafts = new Map(); // by key, the id to write to, and that of the draft which it carries on
  #resuming = new Map();
  #handedOver = [];
  #isWriting = false;
  #isWaiting = false;
  #isStopped = false;
  #storageError = null;

  constructor(listener) {
    this.#listener = listener;
  }

  /** "saving", "failed" or "saved", or "" if nothing has been done. */
  get state() {
    if (this.failure) return "failed";
    if (this.#unwritten.size || this.#isWaiting || this.#unanswered.size) return "saving";
    return this.#latest.size ? "saved" : "";
  }

  get failure() {
    return this.#storageError ?? [...this.#unkept.values()][0];
  }

  /** The records that storage lacks, for a new page to take over. */
  get unwritten() {
    return [...this.#unwritten].map((key) => this.#latest.get(key));
  }

  get commId() {
    return this.#comm?.commId;
  }

  /** Read what was kept. `handedOver` holds another page's `unwritten`. */
  async load(handedOver = []) {
    const stored = await storage.recordsOf(this.#page).catch(() => []);
    const records = [...handedOver, ...stored.filter(({ id }) => !handedOver.some((each) => each.id === id))];
    this.#handedOver = handedOver;
    handedOver.filter((each) => !each.isDraft).forEach((record) => this.#keep(record));
    this.drafts = records.filter((each) => each.isDraft).sort((a, b) => b.time - a.time);
    const filled = await Promise.all(records.filter((each) => !each.isDraft).map(withContents));
    this.work = filled.filter(isWhole);
  }

  /** Resolves when the comm closes, as it does at once if the kernel has no widget of ours. */
  connect(kernel) {
    const comm = (this.#comm = kernel.createComm(TARGET));
    comm.onMsg = ({ content, buffers }) => this.#receive(content.data, buffers);
    comm.open();
    this.work.forEach((record) => this.#sendParts(record));
    comm.send({ kind: "start", work: Object.fromEntries(this.work.map(({ key, parts }) => [key, parts])) });
    return new Promise((resolve) => {
      comm.onClose = () => resolve((this.#comm = undefined));
    });
  }

  /** An edit is unsaved until the kernel has dealt with it. A hover's or a timer's message is none. */
  followEdits(kernel) {
    let actedAt = -Infinity;
    for (const type of ["change", "click", "keydown", "pointerup"]) {
      addEventListener(type, ({ target }) => target.closest?.(".gw") && (actedAt = performance.now()), true);
    }
    kernel.anyMessage.connect((_, { direction, msg: { header, parent_header: parent, content } }) => {
      const isEdit = direction === "send" && header.msg_type === "comm_msg" && performance.now() - actedAt < 300;
      if (isEdit && content.comm_id !== this.commId) this.#unanswered.add(header.msg_id);
      else if (content.execution_state !== "idle" || !this.#unanswered.delete(parent.msg_id)) return;
      this.#listener.state();
    });
  }

  /** After a cut, in which messages may have been lost. */
  repeat() {
    this.#isWaiting = false;
    this.#unanswered.clear();
    this.#comm?.send({ kind: "repeat" });
  }

  /** The draft that this tab was working on, or else the one that has carried it on in another tab. */
  ownDraft(key) {
    const id = inTab(`${this.#page} ${key}`);
    const exact = this.drafts.find((each) => each.id === id);
    return this.#handedOver.find((each) => each.key === key) ?? exact ?? this.drafts.find((each) => each.forebears.includes(id));
  }

  async resume(draft) {
    const record = await withContents(draft);
    if (!isWhole(record)) return this.#listener.resumed("A part of it is missing from the browser's storage.");
    this.#resuming.set(draft.key, draft);
    this.#sendParts(record);
    this.#comm.send({ kind: "resume", key: draft.key, parts: draft.parts });
  }

  /** Write nothing more. */
  stop() {
    this.#isStopped = true;
    this.#storageError = null;
    this.#isWaiting = false;
    this.#unanswered.clear();
    this.#unwritten.clear();
    this.#unkept.clear();
  }

  async write() {
    if (this.#isWriting) return;
    this.#isWriting = true;
    try {
      for (const key of this.#unwritten) {
        const record = this.#latest.get(key);
        await storage.write(record);
        if (record.isDraft) inTab(`${this.#page} ${key}`, record.id);
        this.#unwritten.delete(key);
        if (record !== this.#latest.get(key)) this.#unwritten.add(key);
      }
      this.#storageError = null;
    } catch (error) {
      this.#storageError = error ?? new Error("The write was abandoned.");
    }
    this.#isWriting = false;
    this.#listener.state();
  }

  #sendParts({ contents }) {
    for (const [digest, bytes] of contents) {
      for (let start = 0; start < bytes.length; start += PIECE) {
        this.#comm.send({ kind: "piece", digest, start }, undefined, [bytes.slice(start, start + PIECE).buffer]);
      }
    }
  }

  #receive(message, buffers) {
    const { kind, key } = message;
    if (this.#isStopped) return;
    if (kind === "outline") {
      for (const app of message.apps) if (!this.#drafts.has(app)) this.#drafts.set(app, { id: this.#newId(), forebears: [] });
      this.#listener.outline(message);
    } else if (kind === "work") {
      this.#take(message, buffers);
    } else if (kind === "resumed") {
      const { id, forebears } = this.#resuming.get(key);
      const names = { id: this.#newId(), replaces: id, forebears: [id, ...forebears].slice(0, MAX_FOREBEARS) };
      if (!message.failure) this.#drafts.set(key, names);
      this.#listener.resumed(message.failure);
    } else if (kind === "waiting") {
      this.#isWaiting = message.is_waiting;
    } else if (kind === "unkept") {
      this.#unkept.set(key, new Error(message.failure));
    }
    this.#listener.state();
  }

  #take({ key, title, parts, new: fresh }, buffers) {
    const known = new Map(this.#latest.get(key)?.contents);
    fresh.forEach((digest, k) => known.set(digest, copyOf(buffers[k])));
    if (!parts.every((digest) => known.has(digest))) return this.repeat();
    const contents = new Map(parts.map((digest) => [digest, known.get(digest)]));
    const isDraft = this.#drafts.has(key);
    const names = this.#drafts.get(key) ?? { id: `${this.#page} ${key}` };
    this.#unkept.delete(key);
    this.#keep({ ...names, page: this.#page, key, title, time: Date.now(), parts, isDraft, contents });
  }

  #keep(record) {
    this.#latest.set(record.key, record);
    this.#unwritten.add(record.key);
    this.write();
  }

  #newId() {
    return `${this.#page} ${Date.now()} ${Math.random()}`;
  }
}

/** A view would take the whole message into storage with it. */
function copyOf(buffer) {
  const isView = ArrayBuffer.isView(buffer);
  return new Uint8Array(isView ? buffer.buffer.slice(buffer.byteOffset, buffer.byteOffset + buffer.byteLength) : buffer);
}

async function withContents(record) {
  return { ...record, contents: record.contents ?? (await storage.contentsOf(record.parts).catch(() => new Map())) };
}

function isWhole({ parts, contents }) {
  return parts.every((digest) => contents.has(digest));
}
