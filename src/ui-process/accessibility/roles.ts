// AT-SPI's numbers for roles and states, and the ARIA roles that they stand for.

/** The AT-SPI roles that need more than a name. */
export const NativeRole = {
  filler: 20,
  label: 29,
  list: 31,
  pageTab: 37,
  scrollPane: 49,
  table: 55,
  toggleButton: 62,
  tree: 65,
  treeTable: 66,
  viewport: 68,
  webDocument: 95,
} as const;

export const STATE_BITS = {
  active: 1,
  checked: 4,
  defunct: 6,
  editable: 7,
  enabled: 8,
  expanded: 10,
  focused: 12,
  modal: 16,
  pressed: 20,
  selected: 23,
  sensitive: 24,
  showing: 25,
  visible: 30,
  managesDescendants: 31,
  indeterminate: 32,
} as const;

export type WidgetState = keyof typeof STATE_BITS;

/** Whatever is left out is "generic". "text" and "window" are not ARIA's, which has no role for either. */
const NATIVE_ROLES: Readonly<Record<string, readonly number[]>> = {
  alert: [2, 101, 102],
  application: [75],
  article: [109],
  banner: [71],
  blockquote: [105],
  button: [43, 62, 129],
  caption: [81],
  cell: [56],
  checkbox: [7],
  columnheader: [10, 57],
  combobox: [11, 76],
  contentinfo: [72],
  definition: [108, 123],
  dialog: [9, 16, 19, 22],
  document: [82, 92, 93, 94, 95, 96],
  form: [87],
  group: [39, 99],
  heading: [83],
  img: [3, 26, 27, 100],
  link: [88],
  list: [31, 121],
  listbox: [98],
  listitem: [32],
  log: [111],
  marquee: [112],
  math: [113],
  menu: [33, 41],
  menubar: [34],
  menuitem: [35, 59],
  menuitemcheckbox: [8],
  menuitemradio: [45],
  meter: [103],
  paragraph: [73],
  progressbar: [42],
  radio: [44],
  region: [110],
  row: [90],
  rowheader: [47, 58],
  scrollbar: [48],
  separator: [50],
  slider: [15, 51],
  spinbutton: [52],
  status: [54],
  switch: [130],
  tab: [37],
  table: [55],
  tablist: [38],
  term: [122],
  text: [1, 29, 60, 116],
  textbox: [40, 61, 77, 79],
  timer: [115],
  toolbar: [63],
  tooltip: [64],
  tree: [65],
  treegrid: [66],
  treeitem: [91],
  window: [23, 28, 69],
};

/** Roles that only a web page names, or that follow from a widget's place. */
const OTHER_ROLES = `alertdialog code complementary deletion emphasis feed figure generic grid gridcell insertion
  main mark navigation note option radiogroup search searchbox strong subscript superscript tabpanel time`;

export const ROLES: readonly string[] = [...Object.keys(NATIVE_ROLES), ...OTHER_ROLES.split(/\s+/)].sort();

const byNumber = new Map(
  Object.entries(NATIVE_ROLES).flatMap(([role, numbers]) => numbers.map((number) => [number, role] as const)),
);

export function ariaRoleOf(native: number): string {
  return byNumber.get(native) ?? "generic";
}

/** What the user types into. Its text is its value. */
export const FIELD_ROLES = new Set(["textbox", "searchbox", "spinbutton"]);

/** What a label belongs to. */
export const LABELLED_ROLES = new Set([
  ...FIELD_ROLES,
  ...["checkbox", "combobox", "listbox", "meter", "progressbar", "radio", "slider", "switch"],
]);

/** A toolkit's widget of these roles shows its name. */
export const CAPTIONED_ROLES = new Set([
  ...["button", "caption", "cell", "checkbox", "columnheader", "heading", "link", "listitem", "menuitem"],
  ...["menuitemcheckbox", "menuitemradio", "option", "radio", "rowheader", "status", "tab", "text"],
  ...["tooltip", "treeitem"],
]);

export const CHECKABLE_ROLES = new Set(["checkbox", "menuitemcheckbox", "menuitemradio", "radio", "switch"]);
