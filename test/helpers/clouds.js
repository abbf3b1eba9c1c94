// Made-up instances in the layouts of `aws` and `gcloud`. No cloud was asked.
import { dump } from 'js-yaml';

const json = (value) => `${JSON.stringify(value, undefined, 2)}\n`;

export const IDS = ['i-0aaaaaaaaaaaaaaa1', 'i-0aaaaaaaaaaaaaaa2', 'i-0aaaaaaaaaaaaaaa3'];

export const awsInstance = (id, leaf, more) => ({
  InstanceId: id,
  InstanceType: 'p5.48xlarge',
  NetworkNodes: ['nn-top', 'nn-mid', leaf],
  AvailabilityZone: 'us-west-2a',
  ZoneId: 'usw2-az2',
  ...more,
});
const Instances = IDS.map((id, index) => awsInstance(id, index < 2 ? 'nn-a' : 'nn-b'));

export const AWS = {
  JSON: json({ Instances }),
  YAML: dump({ Instances }, { sortKeys: true }),
  text: Instances.flatMap(({ InstanceId, NetworkNodes }) => [
    `INSTANCES\tus-west-2a\t${InstanceId}\tp5.48xlarge\tusw2-az2\n`,
    ...NetworkNodes.map((node) => `NETWORKNODES\t${node}\n`),
  ]).join(''),
};

export const googleInstance = (name, resourceStatus, zone = 'us-east5-a') => ({
  disks: [{ deviceName: 'boot' }],
  kind: 'compute#instance',
  name,
  networkInterfaces: [{ name: 'nic0' }],
  resourceStatus,
  zone: `https://www.googleapis.com/compute/v1/projects/p/zones/${zone}`,
});
const PLACES = Object.entries({ n1: '/top/a/h1', n2: '/top/a/h2', n3: '/top/b/h3' });
const instances = PLACES.map(([name, physicalHost]) => googleInstance(name, { physicalHost }));

export const GOOGLE = {
  JSON: json(instances),
  YAML: instances.map((instance) => `---\n${dump(instance)}`).join(''),
  table: `NAME  PHYSICAL_HOST\n${PLACES.map(([name, place]) => `${name}    ${place}\n`).join('')}`,
  CSV: `name,physical_host\n${PLACES.map((cells) => `${cells}\n`).join('')}`,
};
