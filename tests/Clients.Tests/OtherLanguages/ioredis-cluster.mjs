// Increments each key that it reads from standard input, in the cluster on the given loopback port.
import { createInterface } from "node:readline";
import { Cluster } from "ioredis";

const cluster = new Cluster([{ host: "127.0.0.1", port: Number(process.argv[2]) }]);
for await (const key of createInterface({ input: process.stdin })) {
  console.log(`${key}=${await cluster.incr(key)}`);
}

await cluster.quit();
