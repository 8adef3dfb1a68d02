import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import { noCycles } from "./dev/lint/no-cycles.js";

const TESTS = ["**/*.test.ts", "**/testing/**", "e2e/**"];

const noDev = { regex: "^@/dev/", message: "The product never imports dev/." };
const noKafkajs = { regex: "^kafkajs", message: "Only lib/kafka imports kafkajs." };
const noParent = { regex: "^\\.\\./\\.\\./", message: "Import from another folder through @/." };
const noSibling = { regex: "^\\.\\./", message: "Import from another folder through @/." };
const pagesUseOperations = {
  regex: "^@/lib/(?!operations(/|$)|server/|gate/problem$)",
  allowTypeImports: true,
  message: "A page reaches data only through an operation.",
};
const noCallers = { regex: "^@/(app|cli|components)/", message: "Imports run from app and cli towards lib." };
const noUpperLayers = {
  regex: "^@/lib/(gate|operations|server)/",
  message: "The gate, the operations and the server import this folder, never the other way round.",
};
const noFeatures = {
  regex: "^@/lib/(?!policy/|errors/)",
  allowTypeImports: true,
  message: "The gate imports no feature.",
};
const typesOnly = {
  regex: "^@/lib/(?!text/(pattern|payload-formats)$)",
  allowTypeImports: true,
  message: "Components take plain data.",
};
const noInputOutput = {
  regex: "^(node:|@/lib/(?!policy/|text/|collections/|errors/))",
  message: "lib/policy is pure.",
};

const NEEDS_BASE_PATH = [
  "Literal[value=/^.api.v1/]",
  "CallExpression[callee.object.name='history'] CallExpression[callee.name='addressWith']",
  "TemplateElement[value.raw=/^.api.v1/]",
  "JSXOpeningElement[name.name=/^(a|form|img)$/] > JSXAttribute[name.name=/^(href|action|src)$/] > Literal[value=/^\\u002F/]",
  "JSXOpeningElement[name.name='a'] > JSXAttribute[name.name='href'] > JSXExpressionContainer > * > :matches(MemberExpression[object.name='routes'].callee, Identifier[name='routes'].object)",
].map((selector) => ({ selector, message: "This address lacks the base path: use Link, useApi or withBasePath." }));

const TAGGED_ERROR = {
  selector: "CallExpression[callee.property.name='assign'] > NewExpression[callee.name=/Error$/]",
  message: "Declare a class with expectedError (lib/errors), and tell errors apart with instanceof.",
};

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
      // TypeScript already reports undefined names, and knows the globals of both Node and the browser.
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
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  { files: ["**/*.tsx", "components/**"], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ["app/**", "components/**"],
    ignores: TESTS,
    rules: { "no-restricted-syntax": ["error", TAGGED_ERROR, ...NEEDS_BASE_PATH] },
  },
  {
    files: ["app/**", "components/**"],
    ignores: [...TESTS, "components/api/client.ts"],
    rules: {
      "no-restricted-globals": [
        "error",
        { name: "fetch", message: "Call the API through useApi, which types the call." },
      ],
    },
  },
  {
    files: ["cli/**", "lib/**"],
    ignores: TESTS,
    rules: { "no-restricted-syntax": ["error", TAGGED_ERROR] },
  },
  {
    files: ["app/**", "cli/**", "components/**", "lib/**"],
    ignores: TESTS,
    plugins: { tyto: { rules: { "no-cycles": noCycles } } },
    rules: { "tyto/no-cycles": "error" },
  },
  {
    files: ["lib/**/testing/**"],
    rules: { "no-restricted-imports": ["error", { patterns: [noDev] }] },
  },
  // For each file, the last entry that matches is the one that counts.
  imports(["app/**"], noKafkajs, pagesUseOperations),
  imports(["cli/**"], noKafkajs),
  imports(["components/**"], noKafkajs, typesOnly),
  imports(["lib/**"], noKafkajs, noCallers, noUpperLayers),
  imports(["lib/*/*"], noKafkajs, noCallers, noUpperLayers, noSibling),
  imports(["lib/operations/**", "lib/server/**"], noKafkajs, noCallers),
  imports(["lib/gate/**"], noKafkajs, noCallers, noFeatures),
  imports(["lib/kafka/**"], noCallers, noUpperLayers),
  imports(["lib/policy/**"], noKafkajs, noCallers, noInputOutput),
  imports(["lib/policy/loading/**"], noKafkajs, noCallers, noUpperLayers),
);
