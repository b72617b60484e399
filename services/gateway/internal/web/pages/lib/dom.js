// Views describe their content with h(), and patch() changes only what differs, so that focus,
// selection and scrolling outlast progress. A string only ever becomes a text node or an attribute.

/** @typedef {Record<string, unknown>} Props */
/** @typedef {{tag: string, props: Props, children: (Spec | string)[]}} Spec */
/** @typedef {Spec | string | number | boolean | null | undefined | Children} Child */
/** @typedef {Array<Child>} Children */

const svgNamespace = "http://www.w3.org/2000/svg";

/** @type {WeakMap<Node, Spec>} */
const specs = new WeakMap();

/**
 * Describes an element. Its props are attributes, except: `key` names it among its siblings,
 * `onclick` and the like are handlers, `.name` sets a property and `--name` a style variable.
 * @param {string} selector a tag with optional classes, such as "p.hint"
 * @param {Props | null} [props]
 * @param {Children} children
 * @returns {Spec}
 */
export function h(selector, props, ...children) {
  const [tag = "", ...classes] = selector.split(".");
  if (props?.class) classes.push(String(props.class));
  return { tag, props: { ...props, class: classes.join(" ") || null }, children: flatten(children) };
}

/**
 * Makes an element's content match its description.
 * @param {Element} parent
 * @param {Child} content
 */
export function patch(parent, content) {
  patchChildren(parent, flatten([content]));
}

/**
 * @param {Children} children
 * @returns {(Spec | string)[]}
 */
function flatten(children) {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return flatten(child);
    if (typeof child === "number") return String(child);
    return child && child !== true ? child : [];
  });
}

/** @param {Spec | string | undefined} spec */
function identity(spec) {
  return typeof spec === "object" ? `${spec.tag}#${spec.props.key ?? ""}` : "text";
}

/**
 * @param {Element} parent
 * @param {(Spec | string)[]} wanted
 */
function patchChildren(parent, wanted) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) {
    const name = identity(specs.get(node));
    spare.set(name, [...(spare.get(name) ?? []), node]);
  }
  const nodes = wanted.map((spec) => update(spare.get(identity(spec))?.shift() ?? create(parent, spec), spec));
  // Removing first spares moving what stays, which would take its focus away.
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/**
 * @param {Element} parent
 * @param {Spec | string} spec
 */
function create(parent, spec) {
  if (typeof spec === "string") return new Text();
  const isDrawing = spec.tag === "svg" || parent.namespaceURI === svgNamespace;
  return isDrawing ? document.createElementNS(svgNamespace, spec.tag) : document.createElement(spec.tag);
}

/**
 * @param {ChildNode} node
 * @param {Spec | string} spec
 */
function update(node, spec) {
  if (typeof spec === "string") {
    if (node.nodeValue !== spec) node.nodeValue = spec;
    return node;
  }
  const element = /** @type {HTMLElement} */ (node);
  const before = specs.get(element);
  if (before === spec) return node;
  specs.set(element, spec);
  // A custom element draws its own content.
  if (!spec.tag.includes("-")) patchChildren(element, spec.children);
  for (const name of Object.keys({ ...before?.props, ...spec.props })) {
    if (spec.props[name] !== before?.props[name]) setProp(element, name, spec.props[name]);
  }
  return node;
}

/**
 * @param {HTMLElement} element
 * @param {string} name
 * @param {unknown} value
 */
function setProp(element, name, value) {
  const absent = value === null || value === undefined;
  if (name === "key") return;
  if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
  else if (name.startsWith(".")) Reflect.set(element, name.slice(1), value);
  else if (name.startsWith("--")) element.style.setProperty(name, absent ? null : String(value));
  else if (absent || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
  else element.setAttribute(name, String(value));
}
