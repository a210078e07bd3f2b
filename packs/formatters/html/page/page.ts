import type { Figures, FindingItem, Item, Page, Row, RowBill, SavingItem, Tile } from '../model';

// This script draws the HTML report in the browser. It is inlined as one file, so it imports only types. Text enters
// the page only as text nodes, so that a name cannot become markup.

type Child = Node | string | false | undefined;

const page = JSON.parse(document.getElementById('data')?.textContent ?? '') as Page;
const isComparison = page.platforms.length > 1;
const FIRST_ITEMS = 8;
const MORE_ITEMS = 100;
const LONGEST_PATH = 1000;

function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className !== '') element.className = className;
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

const amounts = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const money = new Intl.NumberFormat('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
/** Formats an amount briefly enough to fit beside a bar on a phone. */
const roughly = (amount: number): string => (amount < 10 ? amounts : compact).format(amount);
const requestedIn = (figures: Figures = []): number => figures[0] ?? 0;
const billedIn = (figures: Figures = []): number => figures.at(-1) ?? 0;

// Bills

/** The amounts that a full bar stands for. All bars in a list share one scale, so that they can be compared. */
interface Scale {
  readonly cpu: number;
  readonly memory: number;
}

function scaleOf(rows: readonly Row[]): Scale {
  const bills = rows.flatMap((row) => row.bills);
  const largest = (key: keyof Scale): number => bills.reduce((most, bill) => Math.max(most, billedIn(bill[key])), 0);
  return { cpu: largest('cpu'), memory: largest('memory') };
}

function bar(figures: Figures, full: number, unit: string): HTMLElement {
  const track = el('span', 'track');
  const words = page.parts.flatMap(({ id, label }, index) => {
    const figure = figures[index] ?? 0;
    if (figure === 0) return [];
    const segment = track.appendChild(el('span', `part ${id}`));
    segment.style.width = `${(figure / full) * 100}%`;
    return (segment.title = `${label} ${amounts.format(figure)} ${unit}`);
  });
  track.role = 'img';
  track.ariaLabel = words.join(', ');
  const billed = el('b', '', `${roughly(billedIn(figures))} ${unit}`);
  return el('span', 'bar', track, el('span', 'figure', `${roughly(requestedIn(figures))} of `, billed));
}

function billLine({ note, cpu, memory, cost }: RowBill, platform: number, scale: Scale): HTMLElement {
  const { name = '', currency = '' } = page.platforms[platform] ?? {};
  return el(
    'span',
    'bill',
    el(
      'span',
      'about',
      isComparison && el('b', '', `${name} `),
      cost && el('b', 'cost', `${money.format(billedIn(cost))} ${currency} `),
      el('span', 'muted', note),
    ),
    cpu && memory && el('span', 'bars', bar(cpu, scale.cpu, 'vCPU'), bar(memory, scale.memory, 'GiB')),
  );
}

function partsTable({ cpu, memory, cost }: RowBill, platform: number, explains: boolean): Child {
  if (!cpu || !memory) return undefined;
  const { name = '', currency = '' } = page.platforms[platform] ?? {};
  const line = (index: number, ...heading: Child[]): HTMLElement =>
    el(
      'tr',
      '',
      el('th', '', ...heading),
      ...[cpu, memory].map((figures) => el('td', '', amounts.format(figures[index] ?? 0))),
      cost && el('td', '', money.format(cost[index] ?? 0)),
    );
  const headings = [isComparison ? name : 'Part', 'vCPU', 'GiB', ...(cost ? [`${currency} a month`] : [])];
  const lines = page.parts.map(({ id, label, help }, index) =>
    line(index, el('span', `key part ${id}`), label, explains && el('span', 'help muted', help)),
  );
  return el(
    'table',
    '',
    el('thead', '', el('tr', '', ...headings.map((heading) => el('th', '', heading)))),
    el('tbody', '', ...lines),
    el('tfoot', '', line(page.parts.length, 'Billed')),
  );
}

function placeOf({ name, place, targets = [] }: Item): string {
  const others = targets.filter((target) => target !== name);
  const some = others.slice(0, 3).join(', ') + (others.length > 3 ? ` and ${others.length - 3} more` : '');
  return [place, some && `in ${some}`].filter(Boolean).join(' ');
}

/** Long paths get a line-break opportunity after each slash. */
function titleOf(item: Item): HTMLElement {
  const breakable = (text: string): Child[] =>
    text.length > LONGEST_PATH ? [text] : text.split(/(?<=\/)/).flatMap((step) => [step, el('wbr')]);
  return el('span', 'title', el('b', '', ...breakable(item.name)), el('span', 'muted', ...breakable(placeOf(item))));
}

/** The row's table of parts is drawn only when the user first expands it. */
function billRow(row: Row, scale: Scale): HTMLElement {
  const title = titleOf(row);
  const bills = el('span', 'bills', ...row.bills.map((bill, platform) => billLine(bill, platform, scale)));
  if (!row.bills.some(({ cpu }) => cpu)) return el('div', 'row', title, bills);
  const details = el('details', '', el('summary', 'row', title, bills));
  const unfold = (): void => {
    details.append(el('div', 'tables', ...row.bills.map((bill, platform) => partsTable(bill, platform, false))));
  };
  details.addEventListener('toggle', unfold, { once: true });
  return details;
}

function overview(total: Row): HTMLElement {
  const scale = scaleOf([total]);
  const [only] = total.bills;
  const body = isComparison
    ? [billRow(total, scale), legend(true)]
    : only?.cpu && only.memory
      ? [
          el('div', 'large', bar(only.cpu, scale.cpu, 'vCPU'), bar(only.memory, scale.memory, 'GiB')),
          partsTable(only, 0, true),
          el('div', 'narrow', legend(true)),
        ]
      : [el('p', 'muted', 'Nothing is billed.')];
  return named('Requested against billed', 'overview', [], ...body);
}

function legend(explains: boolean): HTMLElement {
  const keys = page.parts.map(({ id, label, help }) =>
    el('span', '', el('span', `key part ${id}`), label, explains && el('span', 'help muted', help)),
  );
  return el('p', explains ? 'legend explained' : 'legend', ...keys);
}

// Savings and findings

function savingRow(saving: SavingItem): HTMLElement {
  return el(
    'div',
    'row saving',
    titleOf(saving),
    el(
      'span',
      '',
      el('b', 'good', `Saves ${saving.amount}`),
      el('span', 'sizes muted', saving.sizes),
      el('span', 'change', saving.change, ' ', el('code', '', saving.rule)),
    ),
  );
}

function findingRow(finding: FindingItem): HTMLElement {
  const { level, rule, name, cause, waysOut, platforms } = finding;
  const where = [placeOf(finding), isComparison && `on ${platforms.join(', ')}`].filter(Boolean).join(' ');
  const ways = waysOut.map(({ text, command }) =>
    el('li', '', text, command && el('span', 'muted', ' ', el('code', '', command), ' does this.')),
  );
  return el(
    'article',
    'finding',
    el('h3', '', el('span', `level ${level}`, level), ' ', name, ' ', el('code', '', rule)),
    el('p', 'muted', where),
    ...cause.map(({ text, isCommand }) => el(isCommand ? 'pre' : 'p', '', text)),
    ways.length > 0 && el('ul', '', ...ways),
  );
}

// Lists with filters

const search = Object.assign(el('input'), {
  type: 'search',
  placeholder: 'Filter by name, namespace, file or rule',
  ariaLabel: 'Filter',
});
const target = choice(
  'Target',
  page.targets.map(({ name }) => name),
  'All targets',
);

/** Creates a drop-down. If `all` is given, it labels a first option that matches everything. */
function choice(label: string, values: readonly string[], all?: string): HTMLSelectElement {
  const select = Object.assign(el('select', '', all !== undefined && new Option(all, '')), { ariaLabel: label });
  for (const value of new Set(values)) select.add(new Option(value, value));
  select.hidden = new Set(values).size < 2;
  return select;
}

function allows(select: HTMLSelectElement, values: readonly string[] = []): boolean {
  return select.value === '' || values.includes(select.value);
}

function named(title: string, id: string, controls: readonly Child[], ...body: Child[]): HTMLElement {
  return Object.assign(el('section', '', el('header', '', el('h2', '', title), ...controls), ...body), { id });
}

interface Listing<Entry> {
  readonly title: string;
  readonly controls: readonly HTMLSelectElement[];
  /** Returns the entries that pass the list's own controls, in the order to show. */
  readonly entries: () => readonly Entry[];
  /** Returns more text to search, besides the name and the location. */
  readonly words?: (entry: Entry) => string;
  readonly draw: (shown: readonly Entry[]) => HTMLElement[];
  readonly above?: HTMLElement;
}

/** Draws a list a few entries at a time, which keeps the page fast with any number of them. */
function list<Entry extends Item>({ title, controls, entries, words, draw, above }: Listing<Entry>): HTMLElement {
  const [items, status, more] = [el('div', 'items'), el('span', 'status muted'), el('button', '', 'Show more')];
  status.role = 'status';
  let matches: readonly Entry[] = [];
  const show = (most: number): void => {
    const shown = matches.slice(0, most);
    items.replaceChildren(...draw(shown));
    status.textContent =
      matches.length === 0 ? 'None' : `${amounts.format(shown.length)} of ${amounts.format(matches.length)}`;
    more.hidden = shown.length === matches.length;
  };
  const filter = (): void => {
    const terms = search.value.toLowerCase().split(' ').filter(Boolean);
    const isFound = (entry: Entry): boolean => {
      const text = [entry.name, entry.place, entry.targets, words?.(entry)].join(' ').toLowerCase();
      return terms.every((term) => text.includes(term));
    };
    matches = entries().filter((entry) => allows(target, entry.targets) && (terms.length === 0 || isFound(entry)));
    show(FIRST_ITEMS);
  };
  for (const control of [search, target, ...controls]) control.addEventListener('input', filter);
  more.addEventListener('click', () => {
    show(items.childElementCount + MORE_ITEMS);
  });
  filter();
  return named(title, title.toLowerCase(), [status, ...controls], above, items, more);
}

/** Sorts by cost, then vCPUs, then memory. A comparison uses the first platform that bills the row. */
function byWeight(weigh: (figures?: Figures) => number): (a: Row, b: Row) => number {
  return (...rows) => {
    const [a, b] = rows.map(({ bills }) => bills.find(({ cpu }) => cpu));
    return weigh(b?.cost) - weigh(a?.cost) || weigh(b?.cpu) - weigh(a?.cpu) || weigh(b?.memory) - weigh(a?.memory);
  };
}

const ORDERS = new Map<string, (a: Row, b: Row) => number>([
  ['Most billed first', byWeight(billedIn)],
  ['Most unrequested first', byWeight((figures) => billedIn(figures) - requestedIn(figures))],
  ['By name', (a, b) => a.name.localeCompare(b.name)],
]);

function billList(title: string, rows: readonly Row[]): HTMLElement | undefined {
  if (rows.length === 0) return undefined;
  const order = choice(`Order of ${title.toLowerCase()}`, [...ORDERS.keys()]);
  order.hidden = rows.length < 2;
  let sorted = rows;
  const sort = (): void => {
    sorted = [...rows].sort(ORDERS.get(order.value));
  };
  order.addEventListener('input', sort);
  sort();
  return list({
    title,
    controls: [order],
    entries: () => sorted,
    words: ({ bills }) => bills.map(({ note }) => note).join(' '),
    draw: (shown) => {
      const scale = scaleOf(shown);
      return shown.map((row) => billRow(row, scale));
    },
    above: legend(false),
  });
}

function savingsList(): HTMLElement | undefined {
  if (page.savings.length === 0) return undefined;
  const platform = choice(
    'Platform of savings',
    page.savings.map((saving) => saving.platform),
  );
  platform.hidden = !isComparison;
  return list({
    title: 'Savings',
    controls: [platform],
    entries: () => page.savings.filter((saving) => allows(platform, [saving.platform])),
    words: ({ rule }) => rule,
    draw: (shown) => shown.map(savingRow),
  });
}

function findingsList(): HTMLElement {
  const { findings } = page;
  const level = choice(
    'Level',
    findings.map((finding) => finding.level),
    'All levels',
  );
  const rule = choice('Rule', findings.map((finding) => finding.rule).sort(), 'All rules');
  const platform = choice(
    'Platform of findings',
    page.platforms.map(({ name }) => name),
    'All platforms',
  );
  return list({
    title: 'Findings',
    controls: [level, rule, platform],
    entries: () =>
      findings.filter(
        (each) => allows(level, [each.level]) && allows(rule, [each.rule]) && allows(platform, each.platforms),
      ),
    words: (finding) => [finding.rule, ...finding.cause.map(({ text }) => text)].join(' '),
    draw: (shown) => shown.map(findingRow),
  });
}

// The page

function tile({ label, value, note }: Tile): HTMLElement {
  return el('div', 'tile', el('span', 'muted', label), el('b', '', value), el('span', 'muted', note));
}

function alerts(): Child {
  if (page.alerts.length === 0) return undefined;
  const items = el('ul');
  for (const alert of page.alerts) items.append(el('li', '', alert));
  return el('aside', '', el('b', '', 'Some input could not be read, and is in none of these figures.'), items);
}

const lists = [
  savingsList(),
  billList('Targets', page.targets),
  billList('Namespaces', page.namespaces),
  billList('Workloads', page.workloads),
  findingsList(),
].filter((section) => section !== undefined);
const links = lists.map((section) =>
  Object.assign(el('a', '', section.querySelector('h2')?.textContent), { href: `#${section.id}` }),
);

document
  .querySelector('main')
  ?.replaceWith(
    el(
      'main',
      '',
      el('h1', '', page.title),
      el('p', 'muted', page.subtitle),
      alerts(),
      el('div', 'tiles', ...page.tiles.map(tile)),
      page.total ? overview(page.total) : legend(true),
      el('nav', '', search, target, el('span', 'links', ...links)),
      ...lists,
      el('footer', 'muted', page.method),
    ),
  );
