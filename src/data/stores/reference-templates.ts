// The part of Jinja that reference files use: names, calls of other templates, and arithmetic. Nothing is run as script.

type Value = string | number;
type Context = Record<string, Value | ((values: Record<string, Value>) => string)>;

const TOKEN = /\d+\.?\d*|[A-Za-z_]\w*|"[^"]*"|'[^']*'|\*\*|\/\/|\S/g;

/** By rising precedence, with Python's rounding. */
const OPERATORS: Map<string, (a: number, b: number) => number>[] = [
  new Map([
    ["+", (a, b) => a + b],
    ["-", (a, b) => a - b],
  ]),
  new Map([
    ["*", (a, b) => a * b],
    ["/", (a, b) => a / b],
    ["//", (a, b) => Math.floor(a / b)],
    ["%", (a, b) => a - b * Math.floor(a / b)],
  ]),
  new Map([["**", (a, b) => a ** b]]),
];

function evaluate(expression: string, context: Context): Value {
  const tokens: string[] = (expression.match(TOKEN) ?? []).reverse();
  const refusal = (reason: string) => new Error(`the template {{${expression}}} ${reason}`);
  const unknown = () => refusal("is more than names, calls and arithmetic");
  const takes = (token: string) => tokens.at(-1) === token && Boolean(tokens.pop());

  function numberOf(value: Value): number {
    if (typeof value !== "number") throw refusal(`does arithmetic on the text "${value}"`);
    if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) throw refusal("divides by zero, or gives too large a number");
    return value;
  }

  function named(name: string): Value {
    if (!Object.hasOwn(context, name)) throw refusal(`uses "${name}", which is not defined`);
    const value = context[name]!;
    if (typeof value !== "function") return value;
    if (!takes("(")) throw refusal(`gives no values to the template "${name}"`);
    const values: [string, Value][] = [];
    while (!takes(")")) {
      const key = tokens.pop();
      if (!key || !takes("=")) throw unknown();
      values.push([key, operation(0)]);
      if (!takes(",") && tokens.at(-1) !== ")") throw unknown();
    }
    return value(Object.fromEntries(values));
  }

  function operand(): Value {
    const token = tokens.pop() ?? "";
    if (token === "-") return -numberOf(operand());
    if (token === "+") return numberOf(operand());
    if (/^\d/.test(token)) return numberOf(Number(token));
    if (/^["']./s.test(token)) return token.slice(1, -1);
    if (/^\w/.test(token)) return named(token);
    if (token !== "(") throw unknown();
    const inner = operation(0);
    if (!takes(")")) throw unknown();
    return inner;
  }

  function operation(precedence: number): Value {
    const operators = OPERATORS[precedence];
    if (!operators) return operand();
    let value = operation(precedence + 1);
    while (operators.has(tokens.at(-1) ?? "")) {
      const apply = operators.get(tokens.pop()!)!;
      value = numberOf(apply(numberOf(value), numberOf(operation(precedence + 1))));
    }
    return value;
  }

  const value = operation(0);
  if (tokens.length > 0) throw unknown();
  return value;
}

export function renderTemplate(template: string, context: Context): string {
  return template.replace(/{{(.*?)}}/g, (_, expression: string) => {
    // A name alone may be any text, such as "file-1".
    const whole = context[expression.trim()];
    return String(typeof whole === "string" ? whole : evaluate(expression, context));
  });
}
