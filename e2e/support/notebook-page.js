// A notebook without Python: npm's anywidget on Jupyter's own model and view classes, and a kernel that keeps traits.
import * as base from "@jupyter-widgets/base";

// anywidget gives a module two seconds to load, which would tie the tests to the machine's speed.
const timeout = AbortSignal.timeout.bind(AbortSignal);
AbortSignal.timeout = (milliseconds) => timeout(milliseconds === 2000 ? 120_000 : milliseconds);

const overWire = (value) => JSON.parse(JSON.stringify(value));

/** As ipywidgets 8 does, it echoes each update and then reports that it is idle. While `busy`, updates wait. */
class Kernel {
  updates = [];
  #waiting = [];
  #busy = false;
  #listener;

  constructor(traits) {
    this.traits = traits;
  }

  comm = {
    comm_id: "comm",
    on_close() {},
    close() {},
    on_msg: (listener) => {
      this.#listener = listener;
    },
    send: (data, callbacks) => {
      const id = `message-${this.updates.length}`;
      const state = overWire(data.state);
      this.updates.push({ state, at: performance.now() });
      this.#waiting.push(() => {
        Object.assign(this.traits, state);
        this.#tell("echo_update", state, id);
        callbacks.iopub.status({ content: { execution_state: "idle" } });
      });
      setTimeout(() => this.#work());
      return id;
    },
  };

  set busy(busy) {
    this.#busy = busy;
    this.#work();
  }

  set(traits) {
    Object.assign(this.traits, traits);
    return this.#tell("update", traits, "cell");
  }

  #work() {
    if (!this.#busy) for (const task of this.#waiting.splice(0)) task();
  }

  #tell(method, state, parent) {
    return this.#listener({ content: { data: { method, state: overWire(state) } }, parent_header: { msg_id: parent } });
  }
}

/** anywidget is an AMD module, and calls this. */
window.define = (_, factory) => {
  const { AnyModel, AnyView } = factory(base);
  window.openWidget = (esm, traits) => {
    window.kernel = new Kernel(traits);
    const manager = { callbacks: () => ({}) };
    const options = { model_id: "model", comm: kernel.comm, widget_manager: manager };
    window.model = new AnyModel({ _esm: esm, _anywidget_id: "zarrscope", ...overWire(traits) }, options);
    window.views = [];
  };
  /** Rendered before it is in the page, as in a notebook. */
  window.display = async () => {
    const view = new AnyView({ model, options: {} });
    views.push(view);
    await view.render();
    await new Promise(requestAnimationFrame);
    document.body.append(view.el);
  };
};
