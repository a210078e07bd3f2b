import type { PartAmounts, FindingItem, PageItem, ReportPage, PageRow, RowBill, SavingItem, Tile } from '../model';

// This script draws the HTML report in the browser. It is inlined as one file, so it imports only types. Text enters
// the page only as text nodes, so that a name cannot become markup.

type ElementChild = Node | string | false | undefined;

const page = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportPage;
const isComparison = page.platforms.length > 1;
const FIRST_ITEMS = 8;
const MORE_ITEMS = 100;
const MAX_PATH_LENGTH = 1000;

function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: ElementChild[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className !== '') element.className = className;
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

const decimal = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const money = new Intl.NumberFormat('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
/** Formats an amount briefly enough to fit beside a bar on a phone. */
const formatShort = (amount: number): string => (amount < 10 ? decimal : compact).format(amount);
const requestedIn = (amounts: PartAmounts = []): number => amounts[0] ?? 0;
const billedIn = (amounts: PartAmounts = []): number => amounts.at(-1) ?? 0;

// Bills

/** The amounts that a full bar stands for. All bars in a list share one scale, so that they can be compared. */
interface BarScale {
  readonly cpu: number;
  readonly memory: number;
}

function scaleOf(rows: readonly PageRow[]): BarScale {
  const bills = rows.flatMap((row) => row.bills);
  const largest = (key: keyof BarScale): number => bills.reduce((most, bill) => Math.max(most, billedIn(bill[key])), 0);
  return { cpu: largest('cpu'), memory: largest('memory') };
}

function bar(amounts: PartAmounts, full: number, unit: string): HTMLElement {
  const track = el('span', 'track');
  const words = page.parts.flatMap(({ id, label }, index) => {
    const amount = amounts[index] ?? 0;
    if (amount === 0) return [];
    const segment = track.appendChild(el('span', `part ${id}`));
    segment.style.width = `${(amount / full) * 100}%`;
    return (segment.title = `${label} ${decimal.format(amount)} ${unit}`);
  });
  track.role = 'img';
  track.ariaLabel = words.join(', ');
  const billed = el('b', '', `${formatShort(billedIn(amounts))} ${unit}`);
  return el('span', 'bar', track, el('span', 'figure', `${formatShort(requestedIn(amounts))} of `, billed));
}

function billLine({ note, cpu, memory, cost }: RowBill, platform: number, scale: BarScale): HTMLElement {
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

function partsTable({ cpu, memory, cost }: RowBill, platform: number, showsHelp: boolean): ElementChild {
  if (!cpu || !memory) return undefined;
  const { name = '', currency = '' } = page.platforms[platform] ?? {};
  const line = (index: number, ...heading: ElementChild[]): HTMLElement =>
    el(
      'tr',
      '',
      el('th', '', ...heading),
      ...[cpu, memory].map((amounts) => el('td', '', decimal.format(amounts[index] ?? 0))),
      cost && el('td', '', money.format(cost[index] ?? 0)),
    );
  const headings = [isComparison ? name : 'Part', 'vCPU', 'GiB', ...(cost ? [`${currency} a month`] : [])];
  const lines = page.parts.map(({ id, label, help }, index) =>
    line(index, el('span', `key part ${id}`), label, showsHelp && el('span', 'help muted', help)),
  );
  return el(
    'table',
    '',
    el('thead', '', el('tr', '', ...headings.map((heading) => el('th', '', heading)))),
    el('tbody', '', ...lines),
    el('tfoot', '', line(page.parts.length, 'Billed')),
  );
}

function describeLocation({ name, location, targets = [] }: PageItem): string {
  const others = targets.filter((target) => target !== name);
  const some = others.slice(0, 3).join(', ') + (others.length > 3 ? ` and ${others.length - 3} more` : '');
  return [location, some && `in ${some}`].filter(Boolean).join(' ');
}

/** Long paths get a line-break opportunity after each slash. */
function titleOf(item: PageItem): HTMLElement {
  const breakable = (text: string): ElementChild[] =>
    text.length > MAX_PATH_LENGTH ? [text] : text.split(/(?<=\/)/).flatMap((step) => [step, el('wbr')]);
  return el(
    'span',
    'title',
    el('b', '', ...breakable(item.name)),
    el('span', 'muted', ...breakable(describeLocation(item))),
  );
}

/** The row's table of parts is drawn only when the user first expands it. */
function billRow(row: PageRow, scale: BarScale): HTMLElement {
  const title = titleOf(row);
  const bills = el('span', 'bills', ...row.bills.map((bill, platform) => billLine(bill, platform, scale)));
  if (!row.bills.some(({ cpu }) => cpu)) return el('div', 'row', title, bills);
  const details = el('details', '', el('summary', 'row', title, bills));
  const expand = (): void => {
    details.append(el('div', 'tables', ...row.bills.map((bill, platform) => partsTable(bill, platform, false))));
  };
  details.addEventListener('toggle', expand, { once: true });
  return details;
}

function overview(total: PageRow): HTMLElement {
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
  return section('Requested against billed', 'overview', [], ...body);
}

function legend(showsHelp: boolean): HTMLElement {
  const keys = page.parts.map(({ id, label, help }) =>
    el('span', '', el('span', `key part ${id}`), label, showsHelp && el('span', 'help muted', help)),
  );
  return el('p', showsHelp ? 'legend explained' : 'legend', ...keys);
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
  const { level, rule, name, cause, suggestions, platforms } = finding;
  const where = [describeLocation(finding), isComparison && `on ${platforms.join(', ')}`].filter(Boolean).join(' ');
  const items = suggestions.map(({ text, command }) =>
    el('li', '', text, command && el('span', 'muted', ' ', el('code', '', command), ' does this.')),
  );
  return el(
    'article',
    'finding',
    el('h3', '', el('span', `level ${level}`, level), ' ', name, ' ', el('code', '', rule)),
    el('p', 'muted', where),
    ...cause.map(({ text, isCommand }) => el(isCommand ? 'pre' : 'p', '', text)),
    items.length > 0 && el('ul', '', ...items),
  );
}

// Lists with filters

const search = Object.assign(el('input'), {
  type: 'search',
  placeholder: 'Filter by name, namespace, file or rule',
  ariaLabel: 'Filter',
});
const target = dropDown(
  'Target',
  page.targets.map(({ name }) => name),
  'All targets',
);

/** Creates a drop-down. If `all` is given, it labels a first option that matches everything. */
function dropDown(label: string, values: readonly string[], all?: string): HTMLSelectElement {
  const select = Object.assign(el('select', '', all !== undefined && new Option(all, '')), { ariaLabel: label });
  for (const value of new Set(values)) select.add(new Option(value, value));
  select.hidden = new Set(values).size < 2;
  return select;
}

function isSelected(select: HTMLSelectElement, values: readonly string[] = []): boolean {
  return select.value === '' || values.includes(select.value);
}

function section(title: string, id: string, controls: readonly ElementChild[], ...body: ElementChild[]): HTMLElement {
  return Object.assign(el('section', '', el('header', '', el('h2', '', title), ...controls), ...body), { id });
}

interface ListOptions<Entry> {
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
function filteredList<Entry extends PageItem>({
  title,
  controls,
  entries,
  words,
  draw,
  above,
}: ListOptions<Entry>): HTMLElement {
  const [items, status, more] = [el('div', 'items'), el('span', 'status muted'), el('button', '', 'Show more')];
  status.role = 'status';
  let matches: readonly Entry[] = [];
  const show = (count: number): void => {
    const shown = matches.slice(0, count);
    items.replaceChildren(...draw(shown));
    status.textContent =
      matches.length === 0 ? 'None' : `${decimal.format(shown.length)} of ${decimal.format(matches.length)}`;
    more.hidden = shown.length === matches.length;
  };
  const filter = (): void => {
    const terms = search.value.toLowerCase().split(' ').filter(Boolean);
    const isFound = (entry: Entry): boolean => {
      const text = [entry.name, entry.location, entry.targets, words?.(entry)].join(' ').toLowerCase();
      return terms.every((term) => text.includes(term));
    };
    matches = entries().filter((entry) => isSelected(target, entry.targets) && (terms.length === 0 || isFound(entry)));
    show(FIRST_ITEMS);
  };
  for (const control of [search, target, ...controls]) control.addEventListener('input', filter);
  more.addEventListener('click', () => {
    show(items.childElementCount + MORE_ITEMS);
  });
  filter();
  return section(title, title.toLowerCase(), [status, ...controls], above, items, more);
}

/** Sorts by cost, then vCPUs, then memory. A comparison uses the first platform that bills the row. */
function compareByAmount(weigh: (amounts?: PartAmounts) => number): (a: PageRow, b: PageRow) => number {
  return (...rows) => {
    const [a, b] = rows.map(({ bills }) => bills.find(({ cpu }) => cpu));
    return weigh(b?.cost) - weigh(a?.cost) || weigh(b?.cpu) - weigh(a?.cpu) || weigh(b?.memory) - weigh(a?.memory);
  };
}

const ORDERS = new Map<string, (a: PageRow, b: PageRow) => number>([
  ['Most billed first', compareByAmount(billedIn)],
  ['Most unrequested first', compareByAmount((amounts) => billedIn(amounts) - requestedIn(amounts))],
  ['By name', (a, b) => a.name.localeCompare(b.name)],
]);

function billList(title: string, rows: readonly PageRow[]): HTMLElement | undefined {
  if (rows.length === 0) return undefined;
  const order = dropDown(`Order of ${title.toLowerCase()}`, [...ORDERS.keys()]);
  order.hidden = rows.length < 2;
  let sorted = rows;
  const sort = (): void => {
    sorted = [...rows].sort(ORDERS.get(order.value));
  };
  order.addEventListener('input', sort);
  sort();
  return filteredList({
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
  const platform = dropDown(
    'Platform of savings',
    page.savings.map((saving) => saving.platform),
  );
  platform.hidden = !isComparison;
  return filteredList({
    title: 'Savings',
    controls: [platform],
    entries: () => page.savings.filter((saving) => isSelected(platform, [saving.platform])),
    words: ({ rule }) => rule,
    draw: (shown) => shown.map(savingRow),
  });
}

function findingsList(): HTMLElement {
  const { findings } = page;
  const level = dropDown(
    'Level',
    findings.map((finding) => finding.level),
    'All levels',
  );
  const rule = dropDown('Rule', findings.map((finding) => finding.rule).sort(), 'All rules');
  const platform = dropDown(
    'Platform of findings',
    page.platforms.map(({ name }) => name),
    'All platforms',
  );
  return filteredList({
    title: 'Findings',
    controls: [level, rule, platform],
    entries: () =>
      findings.filter(
        (each) =>
          isSelected(level, [each.level]) && isSelected(rule, [each.rule]) && isSelected(platform, each.platforms),
      ),
    words: (finding) => [finding.rule, ...finding.cause.map(({ text }) => text)].join(' '),
    draw: (shown) => shown.map(findingRow),
  });
}

// The page

function tile({ label, value, note }: Tile): HTMLElement {
  return el('div', 'tile', el('span', 'muted', label), el('b', '', value), el('span', 'muted', note));
}

function alerts(): ElementChild {
  if (page.alerts.length === 0) return undefined;
  const items = el('ul');
  for (const alert of page.alerts) items.append(el('li', '', alert));
  return el('aside', '', el('b', '', 'Some input could not be read, and is missing from these totals.'), items);
}

const lists = [
  savingsList(),
  billList('Targets', page.targets),
  billList('Namespaces', page.namespaces),
  billList('Workloads', page.workloads),
  findingsList(),
].filter((list) => list !== undefined);
const links = lists.map((list) =>
  Object.assign(el('a', '', list.querySelector('h2')?.textContent), { href: `#${list.id}` }),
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
