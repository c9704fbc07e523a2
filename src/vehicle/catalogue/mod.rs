//! The catalogue: a vehicle file for each name, built into the program.

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!($name, ".yaml")))),*] };
}

pub const FILES: [(&str, &str); 30] = files![
    "bmw-i3-2014",
    "bmw-i4-2022",
    "chevrolet-bolt-2022",
    "chevrolet-colorado-diesel-2022",
    "chevrolet-tahoe-diesel-2022",
    "fiat-500e-2021",
    "ford-mustang-mach-e-2022",
    "ford-transit-connect-2022",
    "generic-diesel-lorry-2024",
    "generic-diesel-rigid-2024",
    "generic-diesel-van-2024",
    "generic-electric-bus-2024",
    "generic-electric-lorry-2024",
    "generic-electric-van-2024",
    "honda-civic-2022",
    "hyundai-ioniq-5-2022",
    "hyundai-kona-electric-2022",
    "kia-ev6-2022",
    "mini-cooper-se-2022",
    "nissan-leaf-2013",
    "nissan-leaf-2022",
    "rivian-r1t-2022",
    "tesla-model-3-2022",
    "tesla-model-s-2022",
    "tesla-model-y-2022",
    "toyota-camry-2018",
    "toyota-corolla-2022",
    "toyota-rav4-2022",
    "volkswagen-id4-2022",
    "volkswagen-jetta-2022"
];
