import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const exclude = [...configDefaults.exclude, ".next/**", "dist/**"];
const KAFKA_TESTS = "**/*.kafka.test.ts";

export default defineConfig({
  resolve: { alias: { "@/": fileURLToPath(new URL("./", import.meta.url)) } },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["**/*.test.{ts,tsx}"],
          exclude: [...exclude, KAFKA_TESTS],
          testTimeout: 30_000,
        },
      },
      {
        extends: true,
        test: {
          name: "kafka",
          include: [KAFKA_TESTS],
          exclude,
          globalSetup: "dev/testing/kafka-setup.ts",
          fileParallelism: false,
          testTimeout: 60_000,
          hookTimeout: 180_000,
          env: { KAFKAJS_NO_PARTITIONER_WARNING: "1" },
        },
      },
    ],
  },
});
