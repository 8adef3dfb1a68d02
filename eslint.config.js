import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/testing/**", "e2e/**"];

const noDev = { regex: "^@/dev/", message: "The product never imports dev/." };
const noKafkajs = { regex: "^kafkajs", message: "Only lib/kafka imports kafkajs." };
const noParent = { regex: "^\\.\\./\\.\\./", message: "Import from another folder through @/." };
const noSibling = { regex: "^\\.\\./", message: "Import from another folder through @/." };
const onlyConsole = { regex: "^@/lib/(?!console/)", message: "Reach lib through lib/console." };
const noCallers = { regex: "^@/(app|cli|components)/", message: "Imports run from app and cli towards lib." };
const noConsole = { regex: "^@/lib/console/", message: "Only app and cli call lib/console." };
const typesOnly = { regex: "^@/lib/(?!text/pattern$)", allowTypeImports: true, message: "Components take plain data." };
const noInputOutput = { regex: "^(node:|@/lib/(?!policy/|text/|collections/))", message: "lib/policy is pure." };

const NEEDS_BASE_PATH = [
  "Literal[value=/^.api.v1/]",
  "CallExpression[callee.object.name='history'] CallExpression[callee.name='addressWith']",
  "TemplateElement[value.raw=/^.api.v1/]",
  "JSXOpeningElement[name.name=/^(a|form|img)$/] > JSXAttribute[name.name=/^(href|action|src)$/] > Literal[value=/^\\u002F/]",
  "JSXOpeningElement[name.name='a'] > JSXAttribute[name.name='href'] > JSXExpressionContainer > * > :matches(MemberExpression[object.name='routes'].callee, Identifier[name='routes'].object)",
].map((selector) => ({ selector, message: "This address lacks the base path: use Link, api or withBasePath." }));

const imports = (files, ...patterns) => ({
  files,
  ignores: TESTS,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns: [noDev, noParent, ...patterns] }] },
});

export default defineConfig(
  { ignores: [".next", "dist", "test-results", "next-env.d.ts"] },
  js.configs.recommended,
  {
    extends: [typescript.configs.strict],
    rules: {
      // The compiler knows the globals of each platform.
      "no-undef": "off",
      "no-eval": "error",
      "no-new-func": "error",
      eqeqeq: "error",
      "max-lines": ["error", { max: 400 }],
    },
  },
  {
    files: ["**/*.ts", "**/*.tsx"],
    ignores: [...TESTS, "*.config.ts"],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  { files: ["**/*.tsx", "components/**"], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ["app/**", "components/**"],
    ignores: TESTS,
    rules: { "no-restricted-syntax": ["error", ...NEEDS_BASE_PATH] },
  },
  imports(["app/**", "cli/**"], noKafkajs, onlyConsole),
  imports(["components/**"], noKafkajs, typesOnly),
  imports(["lib/**"], noKafkajs, noCallers, noConsole),
  imports(["lib/*/*"], noKafkajs, noCallers, noConsole, noSibling),
  imports(["lib/console/**"], noKafkajs, noCallers),
  imports(["lib/kafka/**"], noCallers, noConsole),
  imports(["lib/policy/**"], noKafkajs, noCallers, noInputOutput),
);
