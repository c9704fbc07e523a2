//! Lays values out field by field, so that a loop over sixteen of them becomes vector code.

use prefetch_index::prefetch_index;

/// Enough independent work to hide the latency of a division, on vectors of four or eight.
pub const LANES: usize = 16;

/// A number in each lane. No vector of it straddles two lines of the cache.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes<T = f64>(pub [T; LANES]);

impl<T> std::ops::Index<usize> for Lanes<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane]
    }
}

impl<T> std::ops::IndexMut<usize> for Lanes<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane]
    }
}

/// Asks for the memory of `rows[index]`, if there is one. `first` gives the field that it starts with.
/// A row is read in an order that processors do not foresee, which costs a long road a quarter of its time.
#[inline(always)]
pub fn prefetch<T>(rows: &[T], index: usize, first: impl Fn(&T) -> &Lanes) {
    const NUMBERS_IN_LINE: usize = 8;
    if let Some(row) = rows.get(index) {
        (0..size_of::<T>() / size_of::<f64>())
            .step_by(NUMBERS_IN_LINE)
            .for_each(|at| prefetch_index(first(row).0.as_slice(), at));
    }
}

/// Gives `values` this `length`, and no more room than that.
pub fn fit<T: Clone + Default>(values: &mut Vec<T>, length: usize) {
    values.reserve_exact(length.saturating_sub(values.len()));
    values.resize(length, T::default());
}

/// A value that is made of numbers.
pub trait Lanewise: Copy {
    /// The same, with [`Lanes`] for each number.
    type Lanes: Copy + Default + std::fmt::Debug;

    fn get(lanes: &Self::Lanes, lane: usize) -> Self;
    fn put(self, lanes: &mut Self::Lanes, lane: usize);
}

pub trait Number: Copy + Default + std::fmt::Debug {}
impl Number for f32 {}
impl Number for f64 {}

impl<T: Number> Lanewise for T {
    type Lanes = Lanes<T>;

    #[inline(always)]
    fn get(lanes: &Lanes<T>, lane: usize) -> Self {
        lanes[lane]
    }

    #[inline(always)]
    fn put(self, lanes: &mut Lanes<T>, lane: usize) {
        lanes[lane] = self;
    }
}

impl<T: Lanewise> Lanewise for [T; 3] {
    type Lanes = [T::Lanes; 3];

    #[inline(always)]
    fn get([first, second, third]: &Self::Lanes, lane: usize) -> Self {
        [T::get(first, lane), T::get(second, lane), T::get(third, lane)]
    }

    #[inline(always)]
    fn put(self, [first, second, third]: &mut Self::Lanes, lane: usize) {
        self[0].put(first, lane);
        self[1].put(second, lane);
        self[2].put(third, lane);
    }
}

/// Declares a struct, and after `in` its twin with [`Lanes`] for each number.
macro_rules! lanewise {
    ($(#[$doc:meta])* pub struct $name:ident in $twin:ident { $($(#[$field_doc:meta])* $vis:vis $field:ident: $kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default)]
        pub struct $name {
            $($(#[$field_doc])* $vis $field: $kind,)*
        }

        #[derive(Debug, Clone, Copy, Default)]
        #[repr(C)]
        pub struct $twin {
            $($vis $field: <$kind as $crate::planner::parallel::lanewise::Lanewise>::Lanes,)*
        }

        impl $crate::planner::parallel::lanewise::Lanewise for $name {
            type Lanes = $twin;

            #[inline(always)]
            fn get(lanes: &$twin, lane: usize) -> Self {
                Self { $($field: $crate::planner::parallel::lanewise::Lanewise::get(&lanes.$field, lane),)* }
            }

            #[inline(always)]
            fn put(self, lanes: &mut $twin, lane: usize) {
                $($crate::planner::parallel::lanewise::Lanewise::put(self.$field, &mut lanes.$field, lane);)*
            }
        }
    };
}
pub(crate) use lanewise;
