// How each cloud's output is recognised. These are apart from the readers, which load only when needed.

export const AWS_MARK =
  /^[ \t-]*NetworkNodes:|"NetworkNodes"[ \t]*:|^[ \t]*NETWORKNODES[ \t]|^[ \t]*\|[ \t]*DescribeInstanceTopology/m;

export const GOOGLE_MARK =
  /^[ \t]*(physicalHost(Topology)?:|kind:[ \t]*compute#instance)|"physicalHost(Topology)?"[ \t]*:|"compute#instance/m;

/** The first line of a table or of CSV. That of gcloud's usual table counts too, so that its reader can say what it lacks. */
export const GOOGLE_HEADING =
  /^(?=[\w \t,;"]{0,200}\bname\b)[\w \t,;"]{0,200}\b(physical.?host|subblock|machine_type)\b/im;
