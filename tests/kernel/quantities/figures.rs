//! A wall's figures, as the tests expect and compare them.

use wythe::{Options, Quantities, Wall};

use crate::support::sound;

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    pub length: f64,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub footprint: GrossAndNet,
    pub side: GrossAndNet,
    pub volume: GrossAndNet,
}

#[derive(Clone, Copy, Debug)]
pub struct GrossAndNet {
    pub gross: f64,
    pub net: f64,
}

impl GrossAndNet {
    pub fn new(gross: f64, net: f64) -> Self {
        Self { gross, net }
    }

    pub fn both(figure: f64) -> Self {
        Self::new(figure, figure)
    }

    pub fn add(&mut self, more: f64) {
        self.gross += more;
        self.net += more;
    }
}

impl Figures {
    /// Of a box from which nothing is cut.
    pub fn of_box(length: f64, width: f64, height: f64) -> Self {
        Self {
            length,
            width: Some(width),
            height: Some(height),
            footprint: GrossAndNet::both(length * width),
            side: GrossAndNet::both(length * height),
            volume: GrossAndNet::both(length * width * height),
        }
    }

    #[track_caller]
    pub fn of(got: &Quantities) -> Self {
        let pair =
            |gross: Option<f64>, net: Option<f64>| GrossAndNet::new(gross.unwrap(), net.unwrap());
        Self {
            length: got.length.unwrap(),
            width: got.width,
            height: got.height,
            footprint: pair(got.gross_footprint_area, got.net_footprint_area),
            side: pair(got.gross_side_area, got.net_side_area),
            volume: pair(got.gross_volume, got.net_volume),
        }
    }

    /// The first figure that is not as expected. `slack` is a share of it.
    pub fn difference(&self, got: &Quantities, slack: f64) -> Option<String> {
        let figures = [
            ("length", got.length, Some(self.length)),
            ("width", got.width, self.width),
            ("height", got.height, self.height),
            (
                "gross footprint",
                got.gross_footprint_area,
                Some(self.footprint.gross),
            ),
            (
                "net footprint",
                got.net_footprint_area,
                Some(self.footprint.net),
            ),
            ("gross side", got.gross_side_area, Some(self.side.gross)),
            ("net side", got.net_side_area, Some(self.side.net)),
            ("gross volume", got.gross_volume, Some(self.volume.gross)),
            ("net volume", got.net_volume, Some(self.volume.net)),
        ];
        figures.into_iter().find_map(|(name, got, expected)| {
            let is_near = match got.zip(expected) {
                Some((got, expected)) => (got - expected).abs() <= slack * expected,
                None => got == expected,
            };
            (!is_near).then(|| format!("{name} is {got:?}, not {expected:?}"))
        })
    }

    #[track_caller]
    pub fn assert_are(&self, got: &Quantities) {
        assert_eq!(self.difference(got, 1e-9), None);
    }
}

#[track_caller]
pub fn quantities(wall: &Wall) -> Quantities {
    wall.quantities(&sound(wall), &Options::default())
}
