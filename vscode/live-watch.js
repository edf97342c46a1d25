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
    this.view.onDidExpandElement(({ element }) => this.#open.add(element.id));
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

  getChildren(parent) {
    return parent ? parent.children : this.#values;
  }

  getTreeItem({ id, name, value, type, hasChildren }) {
    const item = new vscode.TreeItem(`${name} = ${value}`, hasChildren ? Collapsed : None);
    return Object.assign(item, { id, tooltip: type, contextValue: this.#added.includes(id) ? 'added' : undefined });
  }

  dispose() {
    clearTimeout(this.#timer);
    this.sessions.dispose();
    this.view.dispose();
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
      if (JSON.stringify(values) !== JSON.stringify(this.#values)) {
        this.#values = values;
        this.#changed.fire();
      }
    } catch (error) {
      this.view.message = error.message;
    }
    this.#isReading = false;
    this.#timer = setTimeout(() => this.#refresh(), REFRESH_MS);
  }
};
