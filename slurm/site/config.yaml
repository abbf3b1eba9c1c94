# /etc/splace/config.yaml: settings for every user. Paths are relative to this file.

# Save these as root whenever the cabling or the routing changes:
#   ibnetdiscover >cabling.txt && dump_fts | gzip >routes.gz
# topology: cabling.txt
# routes: routes.gz

# Or, in place of both, the route service of splace-fabric.service:
# topology: unix:/run/splace/fabric.sock

# What `splace run` and `splace batch` do unless told otherwise.
strategy: auto
effort: normal
