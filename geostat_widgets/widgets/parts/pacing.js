import { tell } from "./bqplot.js";

// Messages would queue behind a busy kernel. Here one is in flight, and the latest waits behind it.
export class Pacing {
  flying = null;
  waiting = null;

  offer(model, message) {
    this.waiting = { model, message };
    if (!this.flying) this.sendWaiting();
  }

  sendWaiting() {
    const sent = (this.flying = this.waiting);
    this.waiting = null;
    if (sent) tell(sent.model, sent.message, () => this.flying === sent && this.sendWaiting());
  }

  // A message that makes any waiting one needless.
  overtake(model, message) {
    this.flying = this.waiting = null;
    tell(model, message);
  }
}
