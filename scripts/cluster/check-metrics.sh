#!/bin/bash
# Checks /metrics and the alert rules with promtool. Then a Prometheus scrapes a busy coordinator, and must answer
# every query of the dashboard and raise an alert. Needs prometheus, promtool, curl and jq.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

promtool test rules "$root/scripts/cluster/alerts-test.yaml"
export DUSTCART_TOKEN=made-up-token
start_cluster 1
worker=${started[1]}
scrape | promtool check metrics

cp "$root"/deploy/monitoring/*.yaml .
echo "$DUSTCART_TOKEN" >token
sed -i "s/127.0.0.1:7420/${url#http://}/; s/15s/1s/; \$a global: {evaluation_interval: 1s}" prometheus.yaml
promtool check config prometheus.yaml
web=127.0.0.1:${PROMETHEUS_PORT:-19090}
prometheus --config.file prometheus.yaml --storage.tsdb.path series --web.listen-address "$web" 2>prometheus.log &
started+=($!)
has_answer() { [[ $(promtool query instant "http://$web" "$1" 2>/dev/null) == *'=>'* ]]; }

make_up 200
"$dustcart" solve made-up.vrp --effort 1e11 --coordinator "$url" --detach
await has_answer dustcart_best_cost
scrape | promtool check metrics
jq --raw-output '.panels[].targets[].expr' "$root/deploy/monitoring/dashboard.json" >queries
grep -o 'dustcart_[a-z_]*' alerts.yaml >>queries
while read -r query; do await has_answer "${query//\$__rate_interval/1m}"; done <queries
echo "$(wc -l <queries) queries have an answer"

kill -9 "$worker"
await has_answer 'ALERTS{alertname="DustcartJobsWithoutWorkers"}'
