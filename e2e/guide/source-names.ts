// What the reference has to list, read from the source and the build wherever the files lie.
import { readdirSync, readFileSync } from "node:fs";
import { parseAst } from "vite";

const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => pattern.test(name) && !name.includes(".test."))
    .map((name) => readFileSync(`${folder}/${name}`, "utf8"));

export const SOURCE_TEXT = filesIn("src", /\.(tsx?|css|jq)$/).join("\n");

/** Every node of a syntax tree, each with its `parent`. */
function nodesOf(node, parent?, found = []) {
  if (!node || typeof node !== "object") return found;
  const children = Object.values(node);
  if (node.type) found.push(Object.defineProperty(node, "parent", { value: parent, configurable: true }));
  for (const child of children) nodesOf(child, node.type ? node : parent, found);
  return found;
}

export const parse = (text: string, lang: "ts" | "tsx" | "dts" = "ts") => nodesOf(parseAst(text, { lang }));

const SOURCE = [
  ...filesIn("src", /\.ts$/).flatMap((text) => parse(text)),
  ...filesIn("src", /\.tsx$/).flatMap((text) => parse(text, "tsx")),
];
const DECLARATIONS = filesIn("dist/lib/types", /\.d\.ts$/).flatMap((text) => parse(text, "dts"));

const isText = (node) => node?.type === "Literal" && typeof node.value === "string";
const fileOf = (node) => (node.parent ? fileOf(node.parent) : node);
const calleeOf = (call) => call.callee.name ?? call.callee.property?.name;
const parameterName = (parameter) => (parameter.parameter ?? parameter.left ?? parameter).name;

function functionName(node): string | undefined {
  if (node.parent.kind === "constructor") return node.parent.parent.parent.id?.name;
  return (node.id ?? node.parent.id ?? node.parent.key)?.name;
}

const SNAKE_CASE = /^[a-z][a-z\d]*(_[a-z\d]+)+$/;
/** What functions and tables call a value that is a code. */
const CODE_NAMES = ["code", "missing", "wrongNode", "invalid"];
/** No key of a format ends so. It finds codes that reach their problem in ways not foreseen here. */
const CODE_ENDING = /_(invalid|mismatch|not_found|not_group|failed|unsupported|unavailable|refused|denied|assumed)$/;

export function problemCodes(nodes = SOURCE): string[] {
  const functions = nodes.filter((node) => node.params && node.body);
  const calls = nodes.filter((node) => node.callee);
  const takesCode = (callee, index: number) =>
    callee.params[index] && CODE_NAMES.includes(parameterName(callee.params[index]));

  /** What a call may call, by name: a function of its own file, or else any. */
  function calleesOf(call) {
    const named = functions.filter((node) => functionName(node) === calleeOf(call));
    const local = named.filter((node) => fileOf(node) === fileOf(call));
    return local.length > 0 ? local : named;
  }

  function isCode(node, text: string): boolean {
    const { parent } = node;
    if (["ConditionalExpression", "LogicalExpression"].includes(parent.type)) return isCode(parent, text);
    if (parent.type === "BinaryExpression") return false;
    if (!SNAKE_CASE.test(text))
      return parent.arguments?.[0] === node && ["warning", "ProblemError"].includes(calleeOf(parent));
    if (CODE_ENDING.test(text)) return true;
    if (parent.callee) {
      const index = parent.arguments.indexOf(node);
      // As in `walk[severity]("code", …)`.
      const isChosen = parent.callee.computed || parent.callee.type === "ConditionalExpression";
      return isChosen ? index === 0 : calleesOf(parent).some((callee) => takesCode(callee, index));
    }
    // A table's row of a code and its message.
    if (parent.type === "ArrayExpression") return parent.elements[1]?.type === "TemplateLiteral";
    return CODE_NAMES.includes((parent.key ?? parent.id ?? parent.left)?.name);
  }

  /** The codes that a template such as `${stem}_not_found` makes of its function's arguments. */
  function expand(template): string[] {
    const ending = template.quasis.at(-1).value.cooked;
    if (template.expressions.length !== 1 || !CODE_ENDING.test(ending)) return [];
    let maker = template;
    while (!maker.params) maker = maker.parent;
    const index = maker.params.findIndex((one) => parameterName(one) === template.expressions[0].name);
    const stems = calls.filter((call) => calleeOf(call) === functionName(maker)).map((call) => call.arguments[index]);
    return stems.filter(isText).map(({ value }) => value + ending);
  }

  const written = nodes.filter((node) => isText(node) && isCode(node, node.value)).map(({ value }) => value);
  return [...new Set([...written, ...nodes.filter(({ type }) => type === "TemplateLiteral").flatMap(expand)])];
}

export const exportsOf = (declarations: string): string[] =>
  parse(readFileSync(declarations, "utf8"), "dts")
    .filter(({ type }) => type === "ExportSpecifier")
    .map(({ exported }) => exported.name);

/** The bundler tells like names apart as `Name$1`. */
const declared = (name: string) =>
  DECLARATIONS.filter(
    ({ type, id }) => /^TS(Interface|TypeAlias)Declaration$/.test(type) && id.name.split("$")[0] === name,
  );

/** The keys of a public interface, with those that it inherits and those that features add. */
export function keysOf(name: string): string[] {
  const parts = declared(name);
  if (parts.length === 0) throw new Error(`dist/lib/types declares no ${name}.`);
  const inherited = parts
    .flatMap((part) => part.extends)
    .flatMap(({ expression, typeArguments }) => {
      const base = expression.name ?? expression.property.name;
      if (base !== "Omit") return keysOf(base);
      const [whole, omitted] = typeArguments.params;
      const left = (omitted.types ?? [omitted]).map(({ literal }) => literal.value);
      return keysOf(whole.typeName.name).filter((key) => !left.includes(key));
    });
  return [...new Set([...inherited, ...parts.flatMap(({ body }) => body.body.map(({ key }) => key.name))])];
}

/** Every key at any depth of the public types, as "Type.key". */
export function allPublicKeys(): string[] {
  return DECLARATIONS.filter(({ type, key }) => /^TS(Property|Method)Signature$/.test(type) && key.name).map((node) => {
    let owner = node;
    while (owner.parent && !owner.id) owner = owner.parent;
    return `${owner.id?.name}.${node.key.name}`;
  });
}

/** The texts inside the constant of this name that has `member` among them. */
export function constantList(name: string, member: string): string[] {
  const lists = SOURCE.filter(({ type, id }) => type === "VariableDeclarator" && id.name === name).map((node) => {
    const inside = (one) => one && (one === node || inside(one.parent));
    const parts = SOURCE.filter((one) => (isText(one) || one.type === "TemplateElement") && inside(one));
    return parts.flatMap(({ value }) => (value.cooked ?? value).split(/\s+/));
  });
  const list = lists.find((one) => one.includes(member));
  if (!list) throw new Error(`No constant ${name} in src holds "${member}".`);
  return list;
}

export const matchesInSource = (pattern: RegExp) =>
  [...SOURCE_TEXT.matchAll(pattern)].map(([all, part]) => part ?? all);
