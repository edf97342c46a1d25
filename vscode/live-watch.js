const vscode = require('vscode');

const { None, Collapsed } = vscode.TreeItemCollapsibleState;
/** Counted from the end of one reading, so that a slow line still leaves the firmware time to run. */
const REFRESH_MS = 250;
const HALTS = 'This stub halts the core for each reading.';

/** The view of values that are read while the firmware runs. It reads nothing while it is hidden. */
exports.LiveWatch = class {
  #values = [];
  #open = new Set();
  #changed = new vscode.EventEmitter();
  #isReading = false;
  #timer;
  onDidChangeTreeData = this.#changed.event;

  constructor(state) {
    this.state = state;
    this.view = vscode.window.createTreeView('pmemsh.liveWatch', { treeDataProvider: this });
    this.view.onDidCollapseElement(({ element }) => this.#open.delete(element.id));
    this.view.onDidChangeVisibility(() => this.#refresh());
    this.sessions = vscode.debug.onDidChangeActiveDebugSession(() => this.#refresh());
  }

  /** Those from the view's own button. The configuration may have more. */
  get #added() {
    return this.state.get('liveWatch', []);
  }

  async add(expression) {
    if (expression?.trim()) await this.state.update('liveWatch', [...new Set([...this.#added, expression.trim()])]);
    await this.#refresh();
  }

  async remove(expression) {
    const others = this.#added.filter((each) => each !== expression);
    await this.state.update('liveWatch', others);
    await this.#refresh();
  }

  /** VS Code drops the event of an opening that meets a refresh, but it always asks for the children. */
  getChildren(parent) {
    if (!parent) return this.#values;
    this.#open.add(parent.id);
    return parent.children.length > 0 ? parent.children : [{ id: `${parent.id}\n`, name: '...' }];
  }

  getTreeItem({ id, name, value, type, hasChildren }) {
    const item = new vscode.TreeItem(value === undefined ? name : `${name} = ${value}`, hasChildren ? Collapsed : None);
    return Object.assign(item, { id, tooltip: type, contextValue: this.#added.includes(id) ? 'added' : undefined });
  }

  dispose() {
    clearTimeout(this.#timer);
    this.sessions.dispose();
    this.view.dispose();
  }

  /** Redraws only the rows that have changed, since a click on a row is lost while that is redrawn. */
  #show(values) {
    const ids = (all) => JSON.stringify(all.map(({ id }) => id));
    if (ids(values) !== ids(this.#values)) {
      this.#values = values;
      this.#changed.fire();
    }
    for (const [at, shown] of this.#values.entries())
      if (JSON.stringify(shown) !== JSON.stringify(values[at])) {
        // VS Code knows a row by its object, so that is kept.
        for (const key of Object.keys(shown)) delete shown[key];
        this.#changed.fire(Object.assign(shown, values[at]));
      }
  }

  async #refresh() {
    const session = vscode.debug.activeDebugSession;
    clearTimeout(this.#timer);
    if (this.#isReading || session?.type !== 'pmemsh' || !this.view.visible) return;
    this.#isReading = true;
    try {
      const expressions = [...new Set([...(session.configuration.liveWatch ?? []), ...this.#added])];
      const { values, halts } = await session.customRequest('liveWatch', { expressions, open: [...this.#open] });
      this.view.message = halts ? HALTS : undefined;
      this.#show(values);
    } catch (error) {
      this.view.message = error.message;
    }
    this.#isReading = false;
    this.#timer = setTimeout(() => this.#refresh(), REFRESH_MS);
  }
};
