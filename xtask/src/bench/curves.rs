//! The plot of time against length.

use super::peer::Peer;
use super::race::Race;
use super::results::{Results, distinct, name_part};
use crate::plot::{Figure, Panel};

impl Results {
    pub(super) fn length_figure(&self) -> Figure {
        let peers = Peer::ALL
            .into_iter()
            .filter(|&peer| self.curves.iter().any(|race| race.peers.iter().any(|p| p.0 == peer)));
        let legend: Vec<String> =
            ["auto", "direct"].into_iter().chain(peers.map(Peer::name)).map(String::from).collect();
        let time = |race: &Race, line: &str| {
            let engine = race
                .engines
                .iter()
                .find(|engine| engine.0 == line)
                .and_then(|engine| engine.1.as_ref());
            let own = if line == "auto" { race.auto.as_ref() } else { engine };
            let peer =
                race.peers.iter().find(|(peer, time)| peer.name() == line && !time.is_projected);
            Some([
                race.lengths[0] as f64,
                own.map(|own| own.seconds).or(peer.map(|peer| peer.1.seconds))?,
            ])
        };
        let panel = |title: &str| {
            let races = || self.curves.iter().filter(|race| name_part(race, 0) == title);
            let lines = legend
                .iter()
                .map(|line| races().filter_map(|race| time(race, line)).collect())
                .collect();
            Panel { title: title.into(), labels: ["length", "seconds"], lines }
        };
        let panels: Vec<Panel> = distinct(self.curves.iter().map(|race| name_part(race, 0)))
            .into_iter()
            .map(panel)
            .collect();
        Figure {
            title: "Seconds on one thread".into(),
            legend,
            columns: panels.len().max(2),
            panels,
        }
    }
}
