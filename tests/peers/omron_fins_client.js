// Works Stile's FINS server with omron-fins. Arguments: `tcp` or `udp`, and a port of loopback.
const assert = require("node:assert/strict");
const fins = require("omron-fins");

const [protocol, port] = process.argv.slice(2);
const client = fins.FinsClient(Number(port), "127.0.0.1", { protocol, timeout: 20000, autoConnect: false });

function ask(method, ...values) {
  return new Promise((resolve, reject) => {
    client[method](...values, (error, message) => (message?.response ? resolve(message.response) : reject(error)));
  });
}

async function succeed(method, ...values) {
  const response = await ask(method, ...values);
  assert.equal(response.endCode, "0000", `${method} ${values}`);
  return response;
}

async function main() {
  const read = async (address, count) => (await succeed("read", address, count)).values;
  assert.deepEqual(await read("D100", 2), [0, 0x3fc0]);
  await succeed("write", "D1000", [1, 2, 3]);
  await succeed("fill", "D1002", 9, 3);
  assert.deepEqual(await read("D1000", 6), [1, 2, 9, 9, 9, 7]);
  await succeed("write", "D1000.14", [true, true, true]);
  assert.deepEqual(await read("D1000.13", 5), [0, 1, 1, 1, 1]);
  assert.deepEqual((await succeed("readMultiple", ["H2", "D1001.01", "W5"])).values, [22, 1, 55]);
  assert.equal((await ask("write", "D300", [1])).endCode, "2101");
  assert.equal((await ask("read", "W511", 2)).endCode, "1104");
  assert.match((await succeed("cpuUnitDataRead")).result.CPUUnitModel, /^Stile bench/);
  assert.equal((await succeed("clockRead")).result.year, new Date().getFullYear() % 100);

  await succeed("stop");
  assert.equal((await succeed("status")).result.mode, "PROGRAM");
  await succeed("run");
  assert.equal((await succeed("status")).result.mode, "MONITOR");
  console.log("done");
}

function end(error) {
  if (error) console.error(error);
  process.exit(error ? 1 : 0);
}

// The client is not ready while its handler runs.
client.on("open", () => setImmediate(() => main().then(end, end)));
client.on("error", end);
client.connect();
