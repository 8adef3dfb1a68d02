import { approximateAsGlobs } from "@/lib/policy/globs";
import { isTopicName, TOPIC_NAME_RULE } from "@/lib/text/topic-name";
import {
  everythingSelector,
  exactSelector,
  expressionSelector,
  type Selector,
  selectorList,
  type SelectorList,
} from "../selector";
import { quote } from "../vocabulary";
import { readList, readText, type Text } from "./fields";
import type { Report } from "./report";
import type { YamlNode } from "./tree";

interface SelectorContext {
  /** The key whose value is the list, such as `includes`. */
  key: string;
  namesTopics: boolean;
  /** Set for the `includes` of a mask or an approval rule. Matching too little there leaves a name unprotected. */
  protects?: boolean;
}

const MAX_EXPRESSION_LENGTH = 4096;

export function readSelectors(
  tree: YamlNode | undefined,
  context: SelectorContext,
  report: Report,
): SelectorList | undefined {
  const selectors = readList(tree, context.key, report)?.flatMap((item) => {
    const written = readText(item, "a selector", report);
    return (written && readSelector(written, context, report)) ?? [];
  });
  return selectors && selectorList(selectors);
}

function readSelector(written: Text, context: SelectorContext, report: Report): Selector | undefined {
  const { text, place } = written;
  if (text === "*") return everythingSelector(place);
  if (/^\/.+\/$/s.test(text)) {
    const selector = compile(text.slice(1, -1), written, report);
    if (selector) warnOfLikelyMistakes(text.slice(1, -1), written, context, report);
    return selector;
  }
  const hasOuterSlash = /^\s*\/|\/\s*$/.test(text);
  if (hasOuterSlash && (context.namesTopics || /[*+|\\[(]/.test(text))) {
    return report.error(place, `${quote(text)} is no name, and an expression stands between two slashes: /orders-.*/.`);
  }
  if (/\.[*+]/.test(text)) {
    const selector = compile(text, written, report);
    if (selector) report.notice(place, `${quote(text)} is read as the regular expression /${text}/.`);
    return selector;
  }
  if (text.includes("*")) {
    return report.error(
      place,
      `${quote(text)} is a wildcard, which selectors lack. Write /${globAsExpression(text)}/.`,
    );
  }
  if (context.namesTopics && !isTopicName(text)) {
    return report.error(
      place,
      `No topic can be named ${quote(text)}: a name is ${TOPIC_NAME_RULE}. An expression goes between slashes.`,
    );
  }
  if (hasOuterSlash) report.warning(place, `${quote(text)} is an exact name. An expression has a slash at each end.`);
  if (text.includes(" - ")) report.warning(place, `${quote(text)} is one name. If it is two, indent them alike.`);
  return exactSelector(text, place);
}

function compile(expression: string, { text, place }: Text, report: Report): Selector | undefined {
  if (expression.length > MAX_EXPRESSION_LENGTH) {
    return report.error(place, `An expression may have ${MAX_EXPRESSION_LENGTH} characters. Split it into several.`);
  }
  try {
    return expressionSelector(expression, text, place);
  } catch (error) {
    // The expression is untrusted input to RE2's compiler. Whatever that throws, a stack overflow included, is reported
    // as an error at this selector.
    const cause = (error as Error).message.replace(/^error parsing regexp: /, "");
    let hint = "";
    if (/\(\?<?[!=]/.test(expression)) hint = ' RE2 has no lookaround: use "excludes" to leave names out.';
    else if (expression.startsWith("*")) hint = ` Did you mean /.${expression}/?`;
    return report.error(place, `${quote(text)} is not a valid RE2 expression: ${cause}.${hint}`);
  }
}

function warnOfLikelyMistakes(
  expression: string,
  { text, place }: Text,
  { key, protects }: SelectorContext,
  report: Report,
): void {
  if (/[-_]\*$/.test(expression)) {
    report.warning(place, `In ${text} the star repeats one character. Did you mean /${expression.slice(0, -1)}.*/?`);
  }
  const { globs, exact } = approximateAsGlobs(expression);
  const [only, ...more] = globs.flat();
  if (!exact || only === undefined || more.length > 0 || /^\^.*\$$/.test(expression)) return;
  const meant = `.*${expression}.*`.replace(/^\.\*\^|\$\.\*$/g, "");
  const advice = `only the whole name ${quote(only)}. Did you mean /${meant}/?`;
  if (key === "excludes") report.warning(place, `${text} excludes ${advice}`);
  else if (protects) report.notice(place, `${text} covers ${advice}`);
}

function globAsExpression(glob: string): string {
  return glob
    .replace(/[.+^$()[\]{}|\\]/g, "\\$&")
    .replace(/\?/g, ".")
    .replace(/\*+/g, ".*");
}
